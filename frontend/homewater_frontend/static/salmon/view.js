// What the explorer shows. All of it lives in the address, so that a link restores the view.

export const QUOTAS = { greenland: "West Greenland", faroes: "Faroes" };

export function readView() {
  const query = new URLSearchParams(location.search);
  const number = (name) => (query.has(name) ? Number(query.get(name)) : null);
  const view = { greenland: number("greenland") ?? 0, faroes: number("faroes") ?? 0, year: number("year") };
  if (Object.values(view).some(Number.isNaN)) throw new Error("A number in the address is damaged.");
  try {
    return { ...view, assumptions: JSON.parse(query.get("assume") ?? "{}") };
  } catch {
    throw new Error("The assumptions in the address are damaged, perhaps because the link was cut short.");
  }
}

export function addressOf({ greenland, faroes, year, assumptions }) {
  const query = new URLSearchParams({ greenland, faroes, year });
  if (Object.keys(assumptions).length) query.set("assume", JSON.stringify(assumptions));
  return `${location.origin}${location.pathname}?${query}`;
}

export const scenarioOf = (view) => ({ ...view.assumptions, greenland_t: view.greenland, faroes_t: view.faroes });
