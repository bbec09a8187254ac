// The ESLint rule that keeps imports running one way. eslint.config.js gives its options.
import { relative } from 'node:path';
import { foldersOf, importsIn, importsUnder } from './imports.js';

/** How long the imports read from disk are trusted. An editor keeps ESLint running while files change. */
const FRESH_MILLISECONDS = 30_000;
let project = { root: '', readAt: 0, links: [] };

/** The imports that join two folders, each with those folders. */
function linksOf(imports) {
  return imports.map((each) => ({ ...each, ...foldersOf(each) })).filter((link) => link.importer !== link.imported);
}

function projectLinks(root) {
  if (project.root !== root || Date.now() - project.readAt > FRESH_MILLISECONDS)
    project = { root, links: linksOf(importsUnder(root)), readAt: Date.now() };
  return project.links;
}

/** Why an import breaks the order of `layers`, which lists the subfolders of some folders, lowest first. */
function orderProblem({ level, importer, imported }, layers) {
  const order = layers[level]?.map((name) => `${level}/${name}`);
  if (!order) return undefined;
  const unlisted = [importer, imported].find((folder) => folder !== level && !order.includes(folder));
  if (unlisted) return `${unlisted}/ has no place among the layers in eslint.config.js.`;
  // The files of the level itself, such as its index, stand above its layers.
  const rank = (folder) => (folder === level ? order.length : order.indexOf(folder));
  if (rank(imported) < rank(importer)) return undefined;
  return `${importer}/ may import only the layers before it, and ${imported}/ comes later.`;
}

/**
 * A way back from the imported folder to the importer. Only the link of a circle that has the fewest imports is blamed,
 * since that is usually the mistake.
 */
function circleProblem({ level, importer, imported }, links) {
  const counts = new Map();
  for (const link of links.filter((each) => each.level === level)) {
    const targets = counts.get(link.importer) ?? new Map();
    counts.set(link.importer, targets.set(link.imported, (targets.get(link.imported) ?? 0) + 1));
  }
  const least = counts.get(importer).get(imported);
  const ways = new Map([[imported, [importer, imported]]]);
  for (const [folder, way] of ways) {
    if (folder === importer) return `These folders import each other in a circle: ${way.join(' → ')}.`;
    for (const [next, count] of counts.get(folder) ?? [])
      if (count >= least && !ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

const oneWay = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create({ filename, options: [{ root, layers, exceptions }], report, sourceCode }) {
    const file = relative(root, filename).replaceAll('\\', '/');
    const isHeld = ({ from, to }) =>
      !exceptions.some(([source, target]) => from.startsWith(source) && to.startsWith(target));
    return {
      Program() {
        const own = linksOf(importsIn(file, sourceCode.text)).filter(isHeld);
        if (own.length === 0) return;
        const all = [...own, ...projectLinks(root).filter((link) => link.from !== file && isHeld(link))];
        for (const link of own) {
          const message = link.level in layers ? orderProblem(link, layers) : circleProblem(link, all);
          if (message) report({ message, loc: sourceCode.getLocFromIndex(link.offset) });
        }
      },
    };
  },
};

export default { rules: { 'one-way': oneWay } };
