// Strict mode's warnings about registrations that are valid, but probably do not do what the user meant.
import { isClass, nameOf } from '../core/inspect';
import { ownDefinitionOf } from '../core/key-token';
import type { Token } from '../core/types';
import { TWIN_FAMILY } from '../errors/messages';
import { warnOnce } from '../errors/warn-once';
import { declaredFamily } from './declarations';
import type { Registration } from './registration';
import type { Scope } from './scope';

export function warnAboutRegistration(registration: Registration, scope: Scope): void {
  const { token, form, options, label } = registration;
  const warn = (mistake: string, message: string): void => {
    warnOnce(registration, mistake, () => message, nameOf(token));
  };
  if (options.lifetime && options.lifetime !== 'transient' && form.kind !== 'class')
    warn(
      'lifetime',
      `has the option lifetime, which applies only to the instance of a factory class, so each build makes a new product. For one shared product, use provide(service, { from })`,
    );

  // A scope's registration of a family is a mock. A factory with `uses` chooses among the names itself.
  const isFamily = ownDefinitionOf(token)?.kind === 'choice' || !!declaredFamily(token);
  if (isFamily && form.kind !== 'token' && !options.uses && scope.root.table.own(token) === registration)
    if (scope.table.variantsOf(token).length)
      warn(
        'takesOver',
        `is a family, and ${label} takes its place, so none of its variants is ever built. Register that factory for named(${nameOf(token)}, tag)`,
      );

  // A key or a schema checks its own input.
  for (const option of form.kind === 'token' ? (['dispose'] as const) : (['schema', 'dispose'] as const))
    if (!options[option] && scope.table.overriddenOptionsOf(token).some((each) => each[option]))
      warn(
        option,
        `is overridden by ${label}, which does not inherit the option ${option} of the earlier registration. Give the override that option too`,
      );
}

export function warnIfFamilyHasTwin(family: Token, { planner, root }: Scope): void {
  // A `oneOf` is named after its variants, so two of them may well have one name.
  const definition = ownDefinitionOf(family);
  if (!isClass(family) && (definition?.kind !== 'choice' || definition.variants?.size !== 0)) return;
  const name = nameOf(family);
  const message = `is the name of two families. ${TWIN_FAMILY}`;
  // The warning is remembered on the root, because it is the same for both families.
  warnOnce(root, `two families ${name}`, () => (planner.twinsOf(family).length ? message : undefined), name);
}
