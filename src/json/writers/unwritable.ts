// The reasons why a value cannot be serialized, and the check of a token for the reasons that hold for every value.
import { cachedWithCycles } from '../../core/cached';
import {
  createLazyResolver,
  keyTagOf,
  schemaTokenOf,
  tokenOfStep,
  type Entry,
  type Resolver,
} from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { hasFact } from '../../core/kinds';
import type { Path, Token } from '../../core/types';
import { pathText, printable } from '../../errors/text';
import { isLeftOut } from '../../queries/hidden';
import { keysReadBy } from '../../queries/known-keys';
import { usesOf } from '../../queries/uses';
import { originOf } from './schema-origins';

const JSON_SCALARS: readonly Token[] = [String, Number, Boolean, BigInt, Date];

/**
 * The error that a writer throws when it cannot serialize a value. It is created without a stack trace, because users
 * never see it: `toPlain` catches it and throws a `TypeError` with the same reason.
 */
export class Unwritable extends Error {
  /**
   * @param fault The kind of failure:
   * - `'mismatch'`: the token cannot have built the value, such as a string for `Number`.
   * - `'token'`: the token cannot be reversed, such as a codec with no `encode`.
   * - `'size'`: the output is too large.
   * - `'value'`: any other reason.
   */
  constructor(
    message: string,
    readonly fault: 'mismatch' | 'value' | 'token' | 'size',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function noWayBack(what: string, fix: string): string {
  return `${what} has no way back. ${fix}`;
}

/** Returns a problem with its place in front, such as `at items[0]: …`. */
export function problemAt(path: Path, problem: string): string {
  return path.length ? `at ${pathText(path)}: ${problem}` : problem;
}

/** Returns the cause and the fix if the token's own conversion cannot be reversed. Inner tokens are not checked. */
export function whyIrreversible(token: Token, resolver: Resolver): string | undefined {
  const { definition } = resolver.resolve(token);
  const needsCodec = (what: string): string =>
    noWayBack(printable(`${what} ${nameOf(token)}`), 'Use a model, or codec() with encode');
  if (definition.kind === 'scalar' && !JSON_SCALARS.includes(definition.type))
    return noWayBack(nameOf(definition.type), 'JSON cannot hold one');
  if (definition.kind === 'codec' && !definition.encode)
    return noWayBack(`the codec of ${nameOf(definition.token)}`, 'Give it an encode');
  if (definition.kind === 'instance')
    return noWayBack(printable(nameOf(token)), 'A product does not know its id. Use withId() and refTo()');
  const keyTag = definition.kind === 'choice' && keyTagOf(definition);
  if (keyTag)
    return noWayBack(
      printable(`${nameOf(token)}, which is chosen by { tag: '${keyTag.tag}' },`),
      'Put the tag in a field, or use codec() with encode',
    );
  if (definition.kind === 'pipe' && !definition.steps.every((step) => tokenOfStep(step, resolver)))
    return needsCodec('the function in');
  return hasFact(definition, 'cannotBeWritten') && definition.kind !== 'missing'
    ? needsCodec(`the ${definition.kind} of`)
    : undefined;
}

/**
 * Returns the place, the cause and the fix if the token, or a part of the token, can be written for no value. Writing
 * then fails unless that part is absent or its list is empty. A token with no registration is not reported, because a
 * scope may still register a codec for it.
 */
export function whyNeverWritable(root: Token, resolver: Resolver, rootPath: Path = []): string | undefined {
  const resolveLazy = createLazyResolver();
  const problems = new Map<Token, string | undefined>();

  function visit(token: Token, path: Path): string | undefined {
    return cachedWithCycles(problems, token, undefined, () => {
      const cause = whyIrreversible(token, resolver);
      if (cause) return problemAt(path, cause);
      const schema = schemaTokenOf(resolver.resolve(token));
      return (schema && visit(schema, path)) ?? visitParts(token, path);
    });
  }

  function visitParts(token: Token, path: Path): string | undefined {
    const { definition } = resolver.resolve(token);
    const origin = definition.kind === 'schema' ? originOf(definition.schema) : undefined;
    if (origin?.isResponse) return whyNeverWritable(origin.token, origin.scope().planner, path);
    if (definition.kind === 'parts') return undefined;
    if (definition.kind === 'withId') return visit(definition.token, path);
    if (definition.kind === 'object')
      return [...entriesWithOwnFields(definition.entries, resolver), ...definition.computed]
        .map((member) => visit(member.token, [...path, member.name]))
        .find(Boolean);
    const found = usesOf(definition, resolver, resolveLazy).map((use) => visit(use.token, path));
    // One writable variant is enough. The others may only read old formats.
    return definition.kind === 'choice' && !found.every(Boolean) ? undefined : found.find(Boolean);
  }

  return visit(root, rootPath);
}

/** Returns the written entries that share no field. The writer may skip an entry whose field another entry writes. */
function entriesWithOwnFields(entries: readonly Entry[], resolver: Resolver): Entry[] {
  const written = entries
    .filter((entry) => !isLeftOut(entry, resolver))
    .map((entry) => ({ entry, ...keysReadBy(entry.token, resolver) }));
  // An entry such as `field([], z.unknown())` may write any field.
  const open = written.filter(({ keys, all }) => all || !keys.size);
  if (open.length) return open.map(({ entry }) => entry);
  const readers = new Map<string, number>();
  for (const { keys } of written) for (const key of keys) readers.set(key, (readers.get(key) ?? 0) + 1);
  return written
    .filter(({ keys }) => [...keys].every((key) => readers.get(key) === 1))
    .map(({ entry }) => entry);
}
