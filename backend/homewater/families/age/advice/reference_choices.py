"""The reference points that a question asks for, with as little simulation as will do."""

import json
from dataclasses import replace
from functools import lru_cache

from pydantic import ValidationError

from homewater.families.age.advice.reference import References
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.config.fit import AgeConfig, Official
from homewater.families.age.inputs.stock import Stock, check_long_run
from homewater.families.age.results.limits import b_lim_of
from homewater.families.age.results.long_run import Scan
from homewater.families.age.results.msy_points import AtConstantF, MsyPoints
from homewater.families.age.results.posterior_state import Draws
from homewater.formats.problems import Findings, invalid_settings

SIMULATED = {"msy_years", "msy_yield", "stock_recruit", "long_run"}


class ReferenceChoices:
    def __init__(self, stock: Stock, state: Draws) -> None:
        self._stock, self._state = stock, state
        self._references = lru_cache(maxsize=8)(self._new_references)
        # A run of release 0.2.1 has no scans, so they are made when first needed.
        self._has_scans = "constant_f_curve" in state
        self._own = MsyPoints(stock, state)
        if self._has_scans:
            self._own.constant = AtConstantF.from_state(state)
            self._own.ruled = Scan.from_array(state["rule_curve"])
        else:
            self._own.keep_trigger_at_b_pa()

    def under(self, assume: Assumptions) -> References:
        names = SIMULATED | {"reference_points", "use_official"}
        return self._references(json.dumps(assume.model_dump(include=names)))

    def _new_references(self, as_json: str) -> References:
        own, config = self._own, self._config(Assumptions.model_validate_json(as_json))
        stock, findings = replace(self._stock, config=config), Findings()
        check_long_run(stock, findings)
        findings.raise_errors()
        alike = all(getattr(config, key) == getattr(own.stock.config, key) for key in SIMULATED)
        if config.stock_recruit.breakpoint == "b_lim":
            alike &= b_lim_of(stock, self._state).value == own.b_lim.value
        found = MsyPoints(stock, self._state)
        if as_stored := alike and not self._has_scans:
            found.keep_trigger_at_b_pa()
        if alike:
            found.constant = own.constant
            if (found.b_lim.value, found.b_trigger.value) == (own.b_lim.value, own.b_trigger.value):
                found.ruled = own.ruled
        return References(found, self._state if as_stored else None)

    def _config(self, assume: Assumptions) -> AgeConfig:
        config = self._stock.config
        given = assume.reference_points.model_dump(exclude_none=True)
        entered = config.reference_points.model_dump() | given if assume.use_official else {}
        try:
            changes = {
                "reference_points": Official.model_validate(entered),
                "stock_recruit": assume.stock_recruit.over(config.stock_recruit),
                "long_run": assume.long_run.over(config.long_run),
                "msy_years": assume.msy_years or config.msy_years,
                "msy_yield": assume.msy_yield or config.msy_yield,
            }
        except ValidationError as error:
            raise invalid_settings(error, "reference_points, with those of the fit") from error
        return config.model_copy(update=changes)
