import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { glob, isDynamicPattern } from 'tinyglobby';
import { isClass } from './core/inspect';
import type { Class } from './core/types';
import { propertyOf } from './core/values';
import { RegistrationError } from './errors/registration-error';
import { messageOf } from './errors/text';
import { declarationsOf, providedClasses } from './registry/declarations';
import type { Registry } from './registry';

/**
 * Imports the modules that match the globs, in sorted order, and resolves to the decorated classes that they export.
 * The globs are relative to `options.cwd`. If `options.registry` is given, the classes are also registered there, as
 * with `registry.use`. Rejects with a `RegistrationError` if a pattern matches nothing or a module fails to load.
 *
 * - `cwd` is a path or a file URL. Patterns use `/` on every system, and a pattern that starts with `!` excludes files.
 * - A TypeScript file is loaded with the compiler that the program runs under, such as ts-node or tsx. With no
 *   compiler, Node 22.18 and later only strip the types, and a decorator is a syntax error.
 * - In a package with `"type": "module"`, the compiler must be a loader of ES modules, as with `--import tsx`.
 */
export async function discover(
  globs: string | readonly string[],
  options: {
    readonly cwd?: string | { readonly href: string } | undefined;
    readonly registry?: Registry | undefined;
  } = {},
): Promise<Class[]> {
  const { cwd = '.', registry } = options;
  const place = typeof cwd === 'string' ? cwd : cwd.href;
  const folder = typeof cwd === 'string' && !/^file:\//i.test(cwd) ? resolve(cwd) : fileURLToPath(place);
  const classes = new Set<Class>();
  for (const file of await filesOf([globs].flat(), folder)) {
    try {
      for (const value of exportsOf(await load(file))) {
        if (isClass(value) && (declarationsOf(value).length || providedClasses.has(value)))
          classes.add(value);
      }
    } catch (cause) {
      const code = cause instanceof RegistrationError ? cause.code : 'INVALID_FACTORY';
      throw new RegistrationError(code, `Cannot load the plugin ${file}: ${messageOf(cause)}`, { cause });
    }
  }
  registry?.use(...classes);
  return [...classes];
}

const USE_SLASHES = 'Write patterns with forward slashes, on Windows too: a backslash escapes';

async function filesOf(patterns: readonly string[], cwd: string): Promise<string[]> {
  const exclusions = patterns.filter((pattern) => /^!(?!\()/.test(pattern));
  const inclusions = patterns.filter((pattern) => !exclusions.includes(pattern));
  if (!inclusions.length)
    throw new RegistrationError('INVALID_FACTORY', 'discover() needs a pattern to match');
  // In a glob, a backslash escapes the next character, so an exclusion such as `!plugins\old.ts` matches nothing.
  // Refuse it here, because otherwise the file would be loaded with no warning.
  const misspelt = exclusions.find((pattern) => /\\[\w*.]/.test(pattern));
  if (misspelt) throw new RegistrationError('INVALID_FACTORY', `Cannot exclude ${misspelt}. ${USE_SLASHES}`);
  const files = new Set<string>();
  for (const pattern of inclusions) {
    const ignore = exclusions.flatMap((exclusion) => expandExclusion(exclusion.slice(1), pattern));
    const found = await glob(pattern, { ignore, cwd, absolute: true, expandDirectories: false });
    const modules = found.filter((file) => !/\.(d\.[cm]?ts|map)$/.test(file));
    if (!modules.length) {
      throw new RegistrationError(
        'INVALID_FACTORY',
        `No module matches ${pattern} in ${cwd}. ${pattern.includes('\\') ? USE_SLASHES : 'Check the pattern and cwd'}`,
      );
    }
    for (const file of modules) files.add(file);
  }
  return [...files].sort();
}

/**
 * Returns the ignore patterns that apply `exclusion` to the matches of `pattern`. A leading `**` does not match `..`, a
 * hidden folder or an absolute path, so it would exclude nothing from a pattern such as `../plugins/*.ts`. The
 * exclusion is therefore repeated with each literal folder prefix of the pattern: here `../` and `../plugins/`.
 */
function expandExclusion(exclusion: string, pattern: string): string[] {
  if (!exclusion.startsWith('**')) return [exclusion];
  const folders = Array.from(pattern.matchAll(/\//g), ({ index }) => pattern.slice(0, index + 1));
  return ['', ...folders.filter((folder) => !isDynamicPattern(folder))].map((folder) => folder + exclusion);
}

/**
 * The codes of the errors that `import()` throws under tools such as jest and ts-node, which can load a module only
 * through `require`.
 */
const NEEDS_REQUIRE: readonly unknown[] = [
  'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG',
  'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING',
  'ERR_UNKNOWN_FILE_EXTENSION',
];

async function load(file: string): Promise<unknown> {
  const require = createRequire(file);
  // A Node that has amaro, its own type stripper, would import the file without a hook of `require` such as ts-node.
  const hasCompiler = 'amaro' in process.versions && propertyOf(propertyOf(require, 'extensions'), '.ts');
  if (hasCompiler && (file.endsWith('.cts') || (file.endsWith('.ts') && !isInEsPackage(file))))
    return require(file);
  try {
    return await import(pathToFileURL(file).href);
  } catch (thrown) {
    if (!NEEDS_REQUIRE.includes(propertyOf(thrown, 'code'))) throw thrown;
    return require(file);
  }
}

/** Returns whether the nearest `package.json` above `path` has `"type": "module"`. */
function isInEsPackage(path: string): boolean {
  const folder = dirname(path);
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return folder !== path && isInEsPackage(folder);
  return propertyOf(createRequire(manifest)(manifest), 'type') === 'module';
}

/**
 * Returns the values that a module exports. `import()` puts a CommonJS module's exports under `default`, and
 * `module.exports` may itself be a class.
 */
function exportsOf(module: unknown): unknown[] {
  return [module, propertyOf(module, 'default')].flatMap((value): unknown[] =>
    typeof value === 'object' && value !== null ? Object.values(value) : [value],
  );
}
