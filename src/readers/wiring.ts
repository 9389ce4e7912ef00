import { isSchema } from '../core/inspect';
import type { Use, Wiring } from '../core/key-token';
import type { Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Registration } from '../registry/registration';
import type { Scope } from '../registry/scope';
import { scalarOf } from '../scalars/scalars';

/** One token of a registry, and what it needs. */
export interface WiredToken {
  readonly token: Token;
  readonly registration: Registration | undefined;
  readonly missing: boolean;
  readonly uses: readonly Use[];
  /** That of the key that builds it, if one does. */
  readonly wiring: Wiring;
}

export function hasFactory(scope: Scope, token: unknown): boolean {
  return !!scope.table.find(token) || isSchema(token) || token instanceof Composite;
}

/** Every registered token, then every token that those lead to. */
export function wiringOf(scope: Scope): WiredToken[] {
  const tokens = new Set(scope.table.tokens());
  const wires: WiredToken[] = [];
  // A Set's iterator also visits what is added on the way.
  for (const token of tokens) {
    const wire = wireOf(scope, token);
    wires.push(wire);
    for (const use of wire.uses) tokens.add(use.token);
  }
  return wires;
}

function wireOf(scope: Scope, token: Token): WiredToken {
  const registration = scope.table.find(token);
  const uses: Use[] = (registration?.options.uses ?? []).map((used) => ({ token: used }));
  const source = registration ? registration.source : token;
  let wiring: Wiring = {};
  if (source instanceof Composite && !scope.table.find(source)) {
    ({ wiring } = source);
    for (const use of wiring.uses ?? []) uses.push(use);
  } else if (registration?.form.kind === 'token') {
    uses.push({ token: registration.form.token });
  }
  for (const [tag, types] of wiring.base ? scope.table.variantsOf(wiring.base) : []) {
    uses.push(...types.map((type) => ({ token: type, as: tag })));
  }
  return { token, registration, missing: !hasFactory(scope, token) && !scalarOf(token), uses, wiring };
}
