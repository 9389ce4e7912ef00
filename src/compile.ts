/**
 * `import 'factory-registry/compile'` generates code for the builders, `construct`s, lists and variants that are
 * used most. Builds get faster, and nothing else changes. Where code generation is forbidden, it does nothing.
 *
 * @packageDocumentation
 */
import { compilingAfter } from './compile/optimizer';
import { setOptimizer } from './engine/lazy-plan';

// A token that is made for one call, or the plans of a short-lived scope, would never repay their code.
setOptimizer(compilingAfter(200));
