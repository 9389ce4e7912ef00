import { cached } from './cached';
import { KeyToken } from './key-token';
import type { Token } from './types';

/** The key that `named(owner, tag)` returns. What it builds depends on the registrations, so the planner decides. */
export class NamedKey extends KeyToken {
  constructor(
    name: string,
    readonly owner: Token,
    readonly tag: string,
  ) {
    super(name, { kind: 'missing' });
  }
}

/**
 * The named keys of each token, by tag. A tag may be a client's text, so the keys are held weakly: a key stays only
 * while a registry or the program refers to that key.
 */
const namedKeys = new WeakMap<Token, Map<string, WeakRef<NamedKey>>>();
let cleaner: FinalizationRegistry<{ keys: Map<string, WeakRef<NamedKey>>; tag: string }> | undefined;

/** Returns the key for a token and a tag, or `undefined` if no such key is in use. */
export function findNamedKey(owner: Token, tag: string): NamedKey | undefined {
  return namedKeys.get(owner)?.get(tag)?.deref();
}

/** Makes a new key the one that `findNamedKey` returns, and returns that key. */
export function keepNamedKey(key: NamedKey): NamedKey {
  const keys = cached(namedKeys, key.owner, () => new Map<string, WeakRef<NamedKey>>());
  keys.set(key.tag, new WeakRef(key));
  (cleaner ??= new FinalizationRegistry(dropUnusedTag)).register(key, { keys, tag: key.tag });
  return key;
}

function dropUnusedTag({ keys, tag }: { keys: Map<string, WeakRef<NamedKey>>; tag: string }): void {
  // The tag may have got a new key since the old key was collected.
  if (!keys.get(tag)?.deref()) keys.delete(tag);
}
