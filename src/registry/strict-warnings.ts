// Strict mode's warnings about likely mistakes in models and their subclasses. They are not errors, because each
// pattern that they detect can also occur in a correct program.
import { fallbacks } from '../core/choice-roles';
import { variantsOf, type Definition, type Resolver } from '../core/definition';
import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import type { Class } from '../core/types';
import { builtInTypeOf, isObject, propertyOf } from '../core/values';
import type { ModelInspector } from '../engine/plan';
import { listText } from '../errors/text';
import { isInjectable, ownInjects, ownTypes } from '../injection/tsyringe';
import { warnOnce } from '../errors/warn-once';

/** The classes that `beforeConstruct` has checked, for each set of registrations. */
const inspected = new WeakMap<Resolver, WeakSet<Class>>();

export const strictInspector: ModelInspector = {
  beforeConstruct(type, resolver) {
    const types = inspected.get(resolver) ?? new WeakSet();
    if (types.has(type)) return;
    inspected.set(resolver, types.add(type));
    warnAboutClass(type, resolver);
  },

  afterConstruct(type, instance, parts) {
    const replaced: string[] = [];
    const promises: string[] = [];
    let partValues: Set<unknown> | undefined;
    for (const name of Object.getOwnPropertyNames(instance)) {
      const field = Object.getOwnPropertyDescriptor(instance, name);
      if (!field || !('value' in field)) continue;
      const value: unknown = field.value;
      if (Object.hasOwn(parts, name)) {
        if (!Object.is(value, propertyOf(parts, name))) replaced.push(name);
      } else if (
        isObject(value) &&
        !(partValues ??= new Set(Object.values(parts))).has(value) &&
        isPromise(value)
      ) {
        // The condition above skips a field whose value is one of the built parts. A part may be the proxy from
        // tsyringe's `delay()`, and calling `isPromise` on that proxy would create the service behind it.
        promises.push(name);
      }
    }
    if (replaced.length)
      warnOnce(
        type,
        'replacedValue',
        () =>
          `has a class field or a constructor that replaces the built value of ${listText(replaced)}. For a default, use withDefault(). ` +
          'To give a type, write the field with declare. If the change is meant, make it in pipe()',
      );
    if (promises.length)
      warnOnce(
        type,
        'promise',
        () =>
          `holds a promise in the class field ${listText(promises)}, which no build awaits. Use the option computed of model()`,
      );
  },
};

/** Returns whether a value is a promise. It never throws, even for a proxy, because a warning must not fail a build. */
function isPromise(value: object): boolean {
  try {
    return builtInTypeOf(value) === 'Promise';
  } catch {
    return false;
  }
}

/** Prints the warnings about a definition that can be found without a build. `registry.validate()` calls this. */
export function warnAboutDefinition(definition: Definition, resolver: Resolver): void {
  if (definition.kind === 'object' && definition.type) warnAboutClass(definition.type, resolver);
  if (definition.kind !== 'choice' || !definition.owner || definition.fallback) return;
  warnOnce(definition.owner, 'noVariant', () =>
    variantsOf(definition, resolver).length
      ? undefined
      : 'is a family with no variant. Import the modules of its variants, or load them with discover()',
  );
}

function warnAboutClass(type: Class, resolver: Resolver): void {
  warnOnce(type, 'injection', () =>
    [type, ...ancestorsOf(type)].some(declaresInjection)
      ? 'is a model, so its constructor gets only the parts, and nothing is injected. Add an entry service(…) for each service'
      : undefined,
  );
  warnOnce(type, 'noFamily', () => {
    // This warning is for a base class that has tagged subclasses but lacks `@discriminator`. Skip a class that has a
    // tag or is a `fallback`, because it is meant to be built directly. Also skip a class that does have a
    // discriminator (a `choice`), which is constructed directly only by `fromParts`.
    const { tag, definition } = resolver.resolve(type);
    if (tag !== undefined || fallbacks.has(type) || definition.kind === 'choice') return undefined;
    const subclasses = resolver.variantsOf(type).flatMap(([, types]) => types.filter(isClass).map(nameOf));
    return subclasses.length
      ? `is built as itself, although it has the tagged subclasses ${listText([...new Set(subclasses)])}. To choose among them by tag, give it @discriminator('field')`
      : undefined;
  });
}

/**
 * Returns whether a model's constructor expects tsyringe to inject something: it uses `@inject`, or the class is
 * injectable and its parameters look like services. An extra parameter alone does not count, because code that calls
 * `new` may pass that argument itself.
 */
function declaresInjection(type: Class): boolean {
  if (ownInjects(type)) return true;
  const [first, ...others] = ownTypes(type) ?? [];
  const takesService =
    others.length > 0 || type.length > 1 || (isClass(first) && first !== Object && first !== type);
  return takesService && isInjectable(type) === true;
}
