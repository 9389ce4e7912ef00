/**
 * `import 'factory-registry/compile'` turns on code generation for the most frequently used builders, `construct`
 * tokens, lists and variants. Builds get faster and behave the same. The import has no effect where code generation is
 * forbidden, for example by a content security policy.
 *
 * @packageDocumentation
 */
import { compilingAfter } from './compile/optimizer';
import { setOptimizer } from './engine/lazy-plan';

// Generate code for a token only after the token has been built many times. For a single-use token or a short-lived
// scope, generating code would cost more time than it saves.
setOptimizer(compilingAfter(200));
