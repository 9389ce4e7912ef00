import { isClass, nameOf } from '../core/inspect';
import { serviceName } from '../injection/injection-error';
import { parametersOf } from '../injection/parameters';
import type { Scope } from '../registry/scope';
import { wiringOf } from './wiring';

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
  const wires = wiringOf(scope);
  const ids = new Map(wires.map(({ token }, id) => [token, id]));
  return {
    tokens: wires.map(({ token, registration, missing, uses, wiring }, id) => {
      const type = registration?.form.kind === 'class' ? registration.form.type : undefined;
      const parameters = type ? parametersOf(type, registration?.options.inject) : [];
      return {
        id,
        name: nameOf(token),
        missing,
        ...(registration && { factory: registration.label }),
        ...(type && { lifetime: registration?.options.lifetime ?? 'scoped' }),
        tags: isClass(token) ? [...scope.table.tagsOf(token)] : [],
        services: (wiring.service === undefined
          ? parameters.map((each) => each.token)
          : [wiring.service]
        ).map(serviceName),
        uses: uses.map(({ token: used, as }) => ({
          id: ids.get(used) ?? id,
          ...(as !== undefined && { as }),
        })),
      };
    }),
  };
}
