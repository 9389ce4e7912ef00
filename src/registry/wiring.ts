import { isSchema } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import type { Use } from '../tokens/plan';
import type { Class, Token } from '../tokens/types';
import type { Registration } from './registration';
import type { Scope } from './scope';

/** One token of a registry, and what it needs. */
export interface Wire {
  readonly token: Token;
  readonly registration: Registration | undefined;
  readonly missing: boolean;
  readonly uses: readonly Use[];
  /** The base class, if the token picks among subclasses. */
  readonly base: Class | undefined;
}

export function hasFactory(scope: Scope, token: unknown): boolean {
  return !!scope.table.find(token) || isSchema(token) || (token instanceof KeyToken && !!token.planner);
}

/** Every registered token, then every token that those lead to. */
export function wiringOf(scope: Scope): Wire[] {
  const tokens = new Set(scope.table.tokens());
  const wires: Wire[] = [];
  // A Set's iterator also visits what is added on the way.
  for (const token of tokens) {
    const wire = wireOf(scope, token);
    wires.push(wire);
    for (const use of wire.uses) tokens.add(use.token);
  }
  return wires;
}

function wireOf(scope: Scope, token: Token): Wire {
  const registration = scope.table.find(token);
  const uses: Use[] = (registration?.options.uses ?? []).map((used) => ({ token: used }));
  const source = registration ? registration.source : token;
  let base: Class | undefined;
  if (source instanceof KeyToken && source.planner && !scope.table.find(source)) {
    uses.push(...source.uses);
    base = source.base;
  } else if (registration?.maker.kind === 'token') {
    uses.push({ token: registration.maker.token });
  }
  for (const [tag, types] of base ? scope.variantsOf(base) : []) {
    uses.push(...types.map((type) => ({ token: type, as: tag })));
  }
  return { token, registration, missing: !hasFactory(scope, token), uses, base };
}
