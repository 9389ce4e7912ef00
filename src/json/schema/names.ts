// Names the definitions of a document. Frameworks merge the definitions of all routes by name, so a registry
// remembers which schema each name stands for, and never gives that name to another schema.
import { cached } from '../../core/cached';
import type { Dialect } from './dialects';
import type { Keywords } from './fragment';

/** A definition, or the root of a document, before its references are filled in. */
export interface WrittenSchema {
  /** The preferred name. If there is none, the definition is named after a hash of its content. */
  readonly name: string | undefined;
  json: Keywords;
  readonly references: { readonly json: { $ref: string }; readonly to: WrittenSchema }[];
}

/** The names that one registry has given out in one dialect. */
interface Ledger {
  readonly byFingerprint: Map<string, string>;
  /** Each name in use, with the last number appended to make it unique: `User` maps to 3 once `User3` exists. */
  readonly lastNumbers: Map<string, number>;
}

const ledgers = new WeakMap<object, Map<Dialect, Ledger>>();

/** Returns the name of each definition. If another schema already has the name, a number is appended, as in `User2`. */
export function nameDefinitions(
  definitions: readonly WrittenSchema[],
  dialect: Dialect,
  owner: object,
): Map<WrittenSchema, string> {
  const byDialect = cached(ledgers, owner, () => new Map<Dialect, Ledger>());
  const { byFingerprint, lastNumbers } = cached(byDialect, dialect, () => ({
    byFingerprint: new Map<string, string>(),
    lastNumbers: new Map<string, number>(),
  }));
  const fingerprints = fingerprintsOf(definitions);
  const names = new Map<WrittenSchema, string>();
  for (const definition of definitions) {
    const fingerprint = fingerprints.get(definition) ?? '';
    let name = byFingerprint.get(fingerprint);
    if (name === undefined) {
      // OpenAPI allows only some characters in a name, and a URL cannot hold a lone surrogate.
      const forbidden = dialect === 'openapi-3.0' ? /[^\w.-]/g : /\p{Cs}/gu;
      const preferred = definition.name?.replace(forbidden, '_') ?? `Shared_${fingerprint.slice(0, 7)}`;
      let number = lastNumbers.get(preferred) ?? 1;
      for (name = preferred; lastNumbers.has(name);) name = `${preferred}${++number}`;
      lastNumbers.set(name, 1).set(preferred, number);
      byFingerprint.set(fingerprint, name);
    }
    names.set(definition, name);
  }
  return names;
}

/** Returns a hash for each definition that covers its preferred name, its content and all that it refers to. */
function fingerprintsOf(definitions: readonly WrittenSchema[]): Map<WrittenSchema, string> {
  const fingerprints = new Map<WrittenSchema, string>();
  for (const component of componentsOf(definitions)) {
    // A component is a group of definitions that refer to each other in a cycle, or a single definition. Its members
    // have no fingerprints yet, so these labels cover only references to other components. The walk below adds the
    // rest.
    const labels = new Map(
      component.map((each) => [
        each,
        hash([each.name, each.json, each.references.map(({ to }) => fingerprints.get(to))]),
      ]),
    );
    // Walk the cycle from the member with the lowest label. The hash is then the same in every document, no matter
    // which member that document refers to first.
    const [start] = [...labels].reduce((lowest, each) => (each[1] < lowest[1] ? each : lowest));
    const positions = new Map([[start, 0]]);
    const walk: unknown[] = [];
    for (const each of positions.keys()) {
      for (const { to } of each.references)
        if (labels.has(to) && !positions.has(to)) positions.set(to, positions.size);
      walk.push(
        labels.get(each),
        each.references.map(({ to }) => positions.get(to)),
      );
    }
    const whole = hash(walk);
    for (const [each, position] of positions) fingerprints.set(each, hash([whole, position]));
  }
  return fingerprints;
}

/**
 * Returns the strongly connected components of the `$ref` graph, each after the components that it refers to. This is
 * Gabow's path-based algorithm, with an explicit stack so that a long chain of definitions cannot overflow the call
 * stack.
 */
function componentsOf(definitions: readonly WrittenSchema[]): WrittenSchema[][] {
  const components: WrittenSchema[][] = [];
  const open: WrittenSchema[] = [];
  // The index in `open` of each visited definition. It is `Infinity` once the definition's component is complete.
  const indexes = new Map<WrittenSchema, number>();
  const componentStarts: number[] = [];
  const steps = definitions.map((definition) => ({ definition, leaving: false }));
  for (let step = steps.pop(); step; step = steps.pop()) {
    const { definition, leaving } = step;
    const index = indexes.get(definition);
    if (index === undefined) {
      indexes.set(definition, open.length);
      componentStarts.push(open.push(definition) - 1);
      steps.push({ definition, leaving: true });
      for (const { to } of definition.references) steps.push({ definition: to, leaving: false });
    } else if (!leaving) {
      while ((componentStarts.at(-1) ?? 0) > index) componentStarts.pop();
    } else if (componentStarts.at(-1) === index) {
      componentStarts.pop();
      const component = open.splice(index);
      for (const each of component) indexes.set(each, Infinity);
      components.push(component);
    }
  }
  return components;
}

/** Returns a 96-bit hash of JSON data, as 21 letters and digits. Web Crypto is async, and so cannot serve here. */
export function hash(data: unknown): string {
  const text = JSON.stringify(data);
  return [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d]
    .map((multiplier) => {
      let state = multiplier;
      for (let index = 0; index < text.length; index++) {
        state = Math.imul(state ^ text.charCodeAt(index), multiplier);
        state ^= state >>> 15;
      }
      return (state >>> 0).toString(36).padStart(7, '0');
    })
    .join('');
}
