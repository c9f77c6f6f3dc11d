"""Print the radii of a few real equations. Run it with `make run`."""

from sage_padicradii import DifferentialModule, catalogue

EQUATIONS = [
    ("The exponential, y' = y", DifferentialModule("y' = y", p=3), 3, "0", 1),
    ("Legendre's equation", catalogue.legendre(p=2), 2, "0", 1),
    ("The quintic's Picard-Fuchs operator", catalogue.quintic(p=5), 5, "1", 1),
    ("Apery's operator, accessory parameter + 3^8", catalogue.apery(shift=3**8, p=3), 3, "0", 5),
    ("Dwork's exp(pi*(T - T^3))", catalogue.dwork_exponential(p=3), 3, "1/4", 2),
]

for name, module, p, log_radius, depth in EQUATIONS:
    print(f"{name}, at p = {p}, centre 0, log rho = {log_radius}")
    radii = module.radii(center=0, log_radius=log_radius, depth=depth)
    for i, radius in enumerate(radii, 1):
        print(f"    R_{i}: {radius}    ({radius.reason()})")
