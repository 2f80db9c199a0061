// Which rows belong to the unit or complex that the reader has chosen.
import { chosenComplex, chosenUnit, drawnUnit, judgedAs } from "../unit.js";

export const leadsWithComplexes = () => drawnUnit() === "total";
export const isOneUnit = () => chosenUnit() !== chosenComplex();

// A unit is judged by its limit, which others may share. It is shown beside its complex.
export function isChosen(complex, ...names) {
  if (!chosenUnit()) return true;
  if (!isOneUnit()) return complex === chosenComplex();
  return names.some((name) => [chosenUnit(), judgedAs(), chosenComplex()].includes(name));
}
