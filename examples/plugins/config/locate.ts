import type { Issue } from 'factory-registry';
import { isMap, isNode, isScalar, isSeq, type Document, type Pair } from 'yaml';
import { isMergeKey, mergedBy, offsetOf } from './yaml';

/** Returns the offset of the key or the item at a path. For a missing field, that is the key of the enclosing map. */
export function locate(document: Document, path: Issue['path']): number {
  let node: unknown = document.contents;
  let offset = offsetOf(document.contents);
  for (const step of path) {
    const pair = pairIn(node, String(step));
    node = isSeq(node) ? node.get(step, true) : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = offsetOf(written);
  }
  return offset;
}

/** Returns the pair that has this key, in the map itself or else in a map that it merges. */
function pairIn(map: unknown, name: string): Pair | undefined {
  if (!isMap(map)) return undefined;
  return (
    map.items.findLast(({ key }) => isScalar(key) && key.value === name) ??
    map.items
      .flatMap(({ key, value }) => (isMergeKey(key) ? mergedBy(value) : []))
      .map((merged) => pairIn(merged, name))
      .find(Boolean)
  );
}

/** Formats a path as the library's messages do, such as `sinks["file/all"].path`. */
export function pathText(path: Issue['path']): string {
  const stepText = (step: Issue['path'][number]): string =>
    typeof step === 'string' && /^[a-z_$][\w$]*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  return path.map(stepText).join('').replace(/^\./, '');
}
