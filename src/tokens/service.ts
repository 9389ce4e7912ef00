import type { DefinitionOf } from '../core/definition';
import { isConstructor } from '../core/inspect';
import type { Key as AnyKey, Class, InstanceOf } from '../core/types';
import type { Gate } from '../engine/build';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import { isRecord } from '../engine/input-access';
import type { Plan, Planner } from '../engine/plan';
import { expected } from '../errors/messages';
import { assertBoolean, refuse, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { injectionIssue, serviceName } from '../injection/injection-error';
import { isDelayed } from '../injection/tsyringe';
import type { Delayed } from '../registry/options';

// A key with the type-only marker `~service`, which tells `fromParts` that the caller does not pass this entry. The
// alias is named `Key` so that hovers and compiler errors show a plain key. It is not exported, so that the compiler
// writes it out in full in users' `.d.ts` files.
type Key<T, I> = AnyKey<T, I> & { readonly '~service'?: true };

type ServiceToken<T> = string | symbol | Class<T> | Delayed<T>;
type All = { readonly all: true; readonly optional?: boolean | undefined };
type Optional = { readonly optional?: boolean | undefined; readonly all?: false | undefined };
type Single = { readonly optional?: false | undefined; readonly all?: false | undefined };

// Do not merge these two overloads with the last two by making `options` optional. `tokens.map(service)` passes an
// index as the second argument, and compiles only with an overload that has no second parameter.
/* eslint-disable @typescript-eslint/unified-signatures */
/** Returns a token that injects one required service. If neither option is `true`, this equals `service(token)`. */
export function service<C extends Class>(token: C, options: Single): Key<InstanceOf<C>, unknown>;
/** Returns a token that injects one required service. If neither option is `true`, this equals `service(token)`. */
export function service<T = unknown>(token: ServiceToken<T>, options: Single): Key<T, unknown>;
/* eslint-enable @typescript-eslint/unified-signatures */
/**
 * Returns a token for all the services that are registered for a class, like `@injectAll`. An unregistered class is one
 * service. With `optional`, the array may be empty.
 */
export function service<C extends Class>(token: C, options: All): Key<InstanceOf<C>[], unknown>;
/**
 * Returns a token for all the services that are registered for a string or a symbol, like `@injectAll`. With
 * `optional`, the array may be empty. Without `optional`, an unregistered token is `INJECTION_FAILED`.
 */
export function service<T = unknown>(token: ServiceToken<T>, options: All): Key<T[], unknown>;
/** Returns a token for an optional service, which is `undefined` if the class is neither registered nor injectable. */
export function service<C extends Class>(
  token: C,
  options: Optional,
): Key<InstanceOf<C> | undefined, unknown>;
/** Returns a token for an optional service, which is `undefined` if the string or symbol is not registered. */
export function service<T = unknown>(token: ServiceToken<T>, options: Optional): Key<T | undefined, unknown>;
/**
 * Returns a token that injects a tsyringe service from the scope of the build. The token ignores the input, and
 * resolves the service once in each scope.
 */
export function service<C extends Class>(token: C): Key<InstanceOf<C>, unknown>;
/**
 * Returns a token that injects the service for a string, a symbol or a `delay()`. For a string or a symbol, state the
 * service's type: `service<Config>('config')`.
 */
export function service<T = unknown>(token: ServiceToken<T>): Key<T, unknown>;
export function service(token: unknown, options?: unknown): AnyKey {
  if (typeof token !== 'string' && typeof token !== 'symbol' && !isConstructor(token) && !isDelayed(token)) {
    const problem = expected('a class, a string or a symbol', token);
    throw new RegistrationError('INVALID_TOKEN', `${PLACE}: ${problem}`);
  }
  // Do not look up the name of a class in tsyringe's `delay()`, because the class's module may not have loaded yet.
  const name = `the service ${isDelayed(token) ? 'behind delay()' : serviceName(token)}`;
  const definition = { kind: 'service', service: token, ...checkedOptions(options) } as const;
  return new Composite(name, definition, (planner) => new ServicePlan(definition, name, planner));
}

const PLACE = 'Cannot make a service token';

function checkedOptions(options: unknown): { optional: boolean; all: boolean } {
  // A number means no options, because `tokens.map(service)` passes the array index as the second argument.
  const given = typeof options === 'number' ? {} : (options ?? {});
  if (!isRecord(given, false)) refuse(PLACE, expected('an object of options', given));
  const { optional = false, all = false, ...others } = given;
  const [unknownOption] = Object.keys(others);
  if (unknownOption !== undefined)
    refuse(PLACE, `there is no option ${quote(unknownOption)}. There are optional and all`);
  assertBoolean(optional, 'optional', PLACE);
  assertBoolean(all, 'all', PLACE);
  return { optional, all };
}

class ServicePlan implements Plan {
  private readonly slot: number;

  constructor(
    private readonly definition: DefinitionOf<'service'>,
    private readonly name: string,
    private readonly planner: Planner,
  ) {
    this.slot = planner.slotFor(definition.service);
  }

  run(_input: unknown, context: Context): unknown {
    const { scope } = context;
    const { optional, all } = this.definition;
    const cached = optional || all || !scope.isCurrent(this.planner) ? undefined : scope.slots[this.slot];
    if (cached !== undefined) return cached;
    const gate = context.shared?.gate;
    return gate ? this.resolveAfter(gate, context) : this.resolve(context);
  }

  private resolveAfter(gate: Gate, context: Context): unknown {
    return gate.beforeService(this.definition.service, this.definition.all, () => this.resolve(context));
  }

  private resolve(context: Context): unknown {
    const { scope } = context;
    const { service: token, optional, all } = this.definition;
    try {
      if (optional && !scope.provides(token)) return all ? [] : undefined;
      // Copy the scope's cached array, so that sorting one object's array does not affect other objects.
      if (all) return [...scope.allServicesFor(token)];
      const slots = scope.isCurrent(this.planner) ? scope.slots : [];
      return (slots[this.slot] ??= scope.serviceFor(token, optional));
    } catch (thrown) {
      return context.report([injectionIssue(this.name, thrown, 'its provider')]);
    }
  }
}
