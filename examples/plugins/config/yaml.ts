// Parses YAML, or JSON, into a document that knows where each value is written.
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Document,
  type LineCounter,
  type Node,
  type YAMLMap,
} from 'yaml';
import { messageOf } from '../../common/files';

/** Something that is wrong at an offset of the text. */
export interface Fault {
  readonly offset: number;
  readonly message: string;
}

/** Aliases of aliases multiply, so a few lines can stand for billions of values. */
const MAX_VALUES = 200_000;

export function offsetOf(node: Node | null | undefined): number {
  return node?.range?.[0] ?? 0;
}

/** Returns the document, with each alias replaced by the node that it names. With `faults`, the document is unusable. */
export function parseYaml(text: string, lineCounter: LineCounter): { document: Document; faults: Fault[] } {
  const options = { lineCounter, merge: true, stringKeys: true, uniqueKeys: false, prettyErrors: false };
  const document = parseDocument(text, options);
  const faults = [...document.errors, ...document.warnings].map(({ code, pos: [offset], message }) => ({
    offset,
    message: code === 'MULTIPLE_DOCS' ? 'a second document starts here. Keep only one' : message,
  }));
  return {
    document,
    faults: faults.length ? [...invisibleFaults(text), ...faults] : expandAliases(document),
  };
}

/** Returns the no-break spaces of a text that does not parse. An editor does not show them, and the parser blames others. */
function invisibleFaults(text: string): Fault[] {
  return Array.from(text.matchAll(/(?<=^ *|[:,-])\u00a0/gm), ({ index }) => ({
    offset: index,
    message: 'this is a no-break space. Use an ordinary space',
  }));
}

/** Returns the fault of a text that is not JSON, even if it is YAML. */
export function jsonFault(text: string, yamlFault: Fault | undefined): Fault | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    const message = messageOf(error);
    // Only some of the messages have a position.
    return { offset: Number(/ at position (\d+)/.exec(message)?.[1] ?? yamlFault?.offset ?? 0), message };
  }
}

/** Returns a fault for each key that its map already has. The parser's own check takes quadratic time. */
export function repeatedKeys(document: Document, lineCounter: LineCounter): Fault[] {
  // An alias leads to the same map again.
  const maps = new Set<YAMLMap>();
  visit(document, { Map: (_, map) => void maps.add(map) });
  const faults: Fault[] = [];
  for (const { items } of maps) {
    const firsts = new Map<unknown, Node>();
    for (const key of items.map((pair) => pair.key).filter(isScalar)) {
      const first = firsts.get(key.value);
      if (!first) firsts.set(key.value, key);
      else {
        const { line } = lineCounter.linePos(offsetOf(first));
        faults.push({
          offset: offsetOf(key),
          message: `the key ${JSON.stringify(key.value)} is already on line ${line}`,
        });
      }
    }
  }
  return faults;
}

function expandAliases(document: Document): Fault[] {
  const anchors = new Map<string, Node>();
  const faults: Fault[] = [];
  let [values, offset] = [0, -1];
  const refuse = (message: string): symbol => {
    faults.push({ offset, message });
    return visit.BREAK;
  };
  // `visit` goes on into the node that replaces an alias, so `values` counts the expanded document.
  visit(document, {
    Node(_, node, ancestors) {
      if (++values > MAX_VALUES)
        return refuse(`with its aliases expanded, the file has over ${MAX_VALUES} values`);
      // A node that comes earlier in the text was reached through an alias, and has been checked.
      if (offsetOf(node) < offset) return undefined;
      offset = offsetOf(node);
      if (node.anchor) anchors.set(node.anchor, node);
      if (!isAlias(node)) return undefined;
      const named = anchors.get(node.source);
      if (!named) return refuse(`no anchor &${node.source} comes before this alias`);
      return ancestors.includes(named) ? refuse(`the alias *${node.source} is inside its own anchor`) : named;
    },
  });
  if (!faults.length)
    visit(document, {
      Pair(_, { key, value }) {
        if (isScalar(key) && isMergeKey(key) && !mergedBy(value).every(isMap))
          faults.push({ offset: offsetOf(key), message: 'expected a map, or a list of maps, after <<' });
      },
    });
  return faults;
}

export function isMergeKey(key: unknown): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<';
}

/** Returns the nodes that the value of a merge key stands for. */
export function mergedBy(value: unknown): unknown[] {
  return isSeq(value) ? value.items : [value];
}
