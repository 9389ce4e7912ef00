import { isClass, nameOf } from '../core/inspect';
import { serviceName } from '../injection/injection-error';
import { parametersOf } from '../injection/parameters';
import { graphOf } from '../readers/token-graph';
import type { Scope } from './scope';

/** A registry's wiring as plain JSON. */
export interface Description {
  /** The registered tokens, then those that they lead to. */
  readonly tokens: readonly {
    /** Its index in `tokens`. Names need not be unique. */
    readonly id: number;
    readonly name: string;
    /** Whether it has no factory at all. */
    readonly missing: boolean;
    /** The name of the registered source. */
    readonly factory?: string;
    /** Of a factory class. */
    readonly lifetime?: 'scoped' | 'singleton' | 'transient';
    readonly tags: readonly string[];
    /** What the constructor of a factory class is given, or what a `service` token resolves. */
    readonly services: readonly string[];
    /** The tokens that it builds, each with its part name or tag if it has one. */
    readonly uses: readonly { readonly id: number; readonly as?: string }[];
  }[];
}

export function describe(scope: Scope): Description {
  const nodes = graphOf(scope.table.tokens(), scope.planner, (definition) =>
    definition.kind === 'object'
      ? definition.computed.map(({ name, token }) => ({ token, as: `${name} (computed)` }))
      : [],
  );
  const ids = new Map(nodes.map(({ token }, id) => [token, id]));
  return {
    tokens: nodes.map(({ token, definition, uses }, id) => {
      const registration = scope.table.find(token);
      const type = registration?.form.kind === 'class' ? registration.form.type : undefined;
      const parameters = type ? parametersOf(type, registration?.options.inject) : [];
      return {
        id,
        name: nameOf(token),
        missing: definition.kind === 'missing',
        ...(registration && { factory: registration.label }),
        ...(type && { lifetime: registration?.options.lifetime ?? 'scoped' }),
        tags: isClass(token) ? [...scope.table.tagsOf(token)] : [],
        services: (definition.kind === 'service'
          ? [definition.service]
          : parameters.map((each) => each.token)
        ).map(serviceName),
        uses: uses.map(({ token: used, as }) => ({
          id: ids.get(used) ?? id,
          ...(as !== undefined && { as }),
        })),
      };
    }),
  };
}
