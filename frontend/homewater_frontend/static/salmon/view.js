// What the explorer shows. All of it lives in the address, so that a link restores the view.
import { readAddress } from "../scenarios.js";
import { chosenUnit } from "../unit.js";

export const QUOTAS = { greenland: "West Greenland", faroes: "Faroes" };
export const STAGES = ["returns", "spawners"];

export function readView() {
  const view = readAddress("greenland", "faroes", "year");
  return { ...view, greenland: view.greenland ?? 0, faroes: view.faroes ?? 0, unit: chosenUnit() };
}

export const scenarioOf = (view) => ({ ...view.assumptions, greenland_t: view.greenland, faroes_t: view.faroes });
