// The graphic matroid: each element is an edge from its kind to its site, and the picks hold no cycle.
export default {
  kind: "constraint",
  name: "forest",
  p: 1,
  columns: { kind: "label", site: "label" },
  create(elements) {
    const parents = new Map();
    const rootOf = (node) => (parents.has(node) ? rootOf(parents.get(node)) : node);
    const ends = (position) =>
      ["kind", "site"].map((column) => rootOf(elements.attribute(column, position)));
    return {
      allows: (position) => new Set(ends(position)).size === 2,
      add: (position) => parents.set(...ends(position)),
    };
  },
};
