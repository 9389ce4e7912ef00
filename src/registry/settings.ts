import { limitOf } from '../engine/options';
import { quote } from '../errors/text';
import type { RegistrySettings } from './options';
import type { Scope } from './scope';
import { strictInspector } from './strict-warnings';

/** Throws a `RangeError` or a `TypeError` for a setting that is not valid. */
export function checkSettings(settings: RegistrySettings): void {
  for (const name of ['maxAttemptIssues', 'maxDepth', 'maxItems'] as const)
    limitOf(name, settings[name] ?? 1);
  // Refuse strings, because the text "false" from an environment variable is truthy.
  for (const name of ['strict', 'quoteInput'] as const) {
    if (typeof (settings[name] ?? false) !== 'boolean')
      throw new TypeError(`${name} must be true or false, but it is ${quote(settings[name])}`);
  }
  if (typeof (settings.message ?? quote) !== 'function')
    throw new TypeError(`message must be a function, but it is ${quote(settings.message)}`);
}

/** Applies the given settings to a scope. The caller must first validate them with `checkSettings`. */
export function applySettings(scope: Scope, settings: RegistrySettings): void {
  scope.message = settings.message ?? scope.message;
  scope.quoteInput = settings.quoteInput ?? scope.quoteInput;
  scope.maxAttemptIssues = settings.maxAttemptIssues ?? scope.maxAttemptIssues;
  scope.maxDepth = settings.maxDepth ?? scope.maxDepth;
  scope.maxItems = settings.maxItems ?? scope.maxItems;
  scope.strict = settings.strict ?? scope.strict;
  scope.detectsLostScope = scope.strict && !scope.injector.central;
  scope.inspector = scope.strict ? strictInspector : undefined;
}
