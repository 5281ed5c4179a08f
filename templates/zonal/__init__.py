"""Zonal attachment (Hamre 1993): each zone's share of a stock's biomass and of its growth."""

from .._template import Headline, Template
from .mapping import MODEL
from .sheets import FORMAT_VERSION, describe
from .stock import ZonalSettings, read_stock

TEMPLATE = Template(
    settings=ZonalSettings,
    describe=lambda settings, source: describe(settings, read_stock(settings, source)),
    models={FORMAT_VERSION: MODEL},
    headlines={
        "biomass_share": Headline("Biomass", ".1%"),
        "production_share": Headline("Production\n(Hamre's sheet)", ".1%"),
        "production_equation_share": Headline("Production\n(Hamre's equation)", ".1%"),
        "biomass_index": Headline("Biomass\nindex", ".5g"),
        "production_index": Headline("Production\nindex", ".4g"),
    },
)
