// Edits to a row's groups of ages. Each group is { ages, name }, and each function gives new ones.

export const groupOf = (groups, age) => groups.find((group) => group.ages.includes(age));

const tidy = (groups) => groups.filter((group) => group.ages.length).sort((a, b) => a.ages[0] - b.ages[0]);
const only = (group, keep, name = group.name) => ({ ages: group.ages.filter(keep), name });

export function isJoined(groups, age) {
  return groupOf(groups, age)?.ages.includes(age + 1) ?? false;
}

// Joins this age's group to the next age's, or splits it there. The younger part keeps the name.
export function withLinkToggled(groups, age) {
  const [young, old] = [age, age + 1].map((one) => groupOf(groups, one) ?? { ages: [one], name: null });
  const others = groups.filter((group) => group !== young && group !== old);
  if (young === old) return tidy([...others, only(young, (one) => one <= age), only(young, (one) => one > age, null)]);
  return tidy([...others, { ages: [...young.ages, ...old.ages].sort((a, b) => a - b), name: young.name ?? old.name }]);
}

export function withAgeToggled(groups, age) {
  if (groupOf(groups, age)) return tidy(groups.map((group) => only(group, (one) => one !== age)));
  return tidy([...groups, { ages: [age], name: null }]);
}

// As the setting has them. The oldest age is left open, so that it takes in any added later.
export function asSetting(groups, oldest) {
  return groups.map(({ ages, name }) => {
    const lasts = ages.filter((age) => !ages.includes(age + 1));
    const spans = ages
      .filter((age) => !ages.includes(age - 1))
      .map((first, at) => (lasts[at] === oldest ? `${first}+` : lasts[at] > first ? `${first}-${lasts[at]}` : first));
    return spans.join(", ") + (name ? ` as ${name}` : "");
  });
}

// An empty box takes the default, so a list with no groups needs a word.
export const typed = (setting) => (setting == null ? "" : setting.join("; ") || "none");

export function fromTyped(text) {
  if (/^\s*(none|\[\s*\])\s*$/i.test(text)) return [];
  return text.trim() ? text.split(";").map((one) => one.trim()).filter(Boolean) : null;
}
