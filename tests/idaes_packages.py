"""IDAES property packages in pure Python, with constant properties, so that answers can be worked by hand."""

from idaes.core import (
    Component,
    LiquidPhase,
    MaterialFlowBasis,
    PhysicalParameterBlock,
    StateBlock,
    StateBlockData,
    VaporPhase,
    declare_process_block_class,
)
from idaes.models.properties.modular_properties import GenericParameterBlock, state_definitions
from idaes.models.properties.modular_properties.eos.ideal import Ideal
from idaes.models.properties.modular_properties.pure.ConstantProperties import Constant
from pyomo.environ import Constraint, Var, units

MOLAR_MASSES = {"water": 0.018, "glycol": 0.062}
LATENT_HEAT, BOILING_POINT = 2.2e6, 400


def mixture(state, specific_heat):
    """A liquid of two components on a molar basis, whose enthalpy counts from the elements."""
    components = {
        name: {
            "type": Component,
            "enth_mol_liq_comp": Constant,
            "dens_mol_liq_comp": Constant,
            "parameter_data": {
                "mw": (mass, units.kg / units.mol),
                "cp_mol_liq_comp_coeff": (specific_heat * mass, units.J / units.mol / units.K),
                "enth_mol_form_liq_comp_ref": (-285e3, units.J / units.mol),
                "dens_mol_liq_comp_coeff": (1000 / mass, units.mol / units.m**3),
            },
        }
        for name, mass in MOLAR_MASSES.items()
    }
    return GenericParameterBlock(
        components=components,
        phases={"Liq": {"type": LiquidPhase, "equation_of_state": Ideal}},
        base_units={"time": units.s, "length": units.m, "mass": units.kg, "amount": units.mol, "temperature": units.K},
        state_definition=getattr(state_definitions, state),
        state_bounds={"temperature": (273.15, 300, 450, units.K), "pressure": (5e4, 1e5, 1e6, units.Pa)},
        pressure_ref=(1e5, units.Pa),
        temperature_ref=(298.15, units.K),
    )


@declare_process_block_class("WetSteam")
class WetSteamData(PhysicalParameterBlock):
    """Saturated steam and water on a mass basis, in tonnes, hours, kilojoules and bar."""

    def build(self):
        super().build()
        self._state_block_class = WetSteamState  # noqa: F821
        self.Liq, self.Vap, self.water = LiquidPhase(), VaporPhase(), Component()

    @classmethod
    def define_metadata(cls, metadata):
        metadata.add_default_units(
            {"time": units.hour, "length": units.m, "mass": units.t, "amount": units.mol, "temperature": units.K}
        )


@declare_process_block_class("WetSteamState", block_class=StateBlock)
class WetSteamStateData(StateBlockData):
    def build(self):
        super().build()
        self.flow_mass = Var(initialize=1, units=units.t / units.hour)
        self.enth_mass = Var(initialize=1500, units=units.kJ / units.kg)
        self.pressure = Var(initialize=1, units=units.bar)
        self.temperature = Var(initialize=BOILING_POINT, units=units.K)
        self.saturation = Constraint(expr=self.temperature == BOILING_POINT * units.K)

    def define_state_vars(self):
        return {name: self.component(name) for name in ("flow_mass", "enth_mass", "pressure")}

    def get_material_flow_basis(self):
        return MaterialFlowBasis.mass

    def get_material_flow_terms(self, phase, component):
        vapour = self.enth_mass / (LATENT_HEAT / 1000 * units.kJ / units.kg)
        return self.flow_mass * (vapour if phase == "Vap" else 1 - vapour)

    def get_enthalpy_flow_terms(self, phase):
        return self.flow_mass * self.enth_mass / 2
