// Runs the TypeScript compiler in the test's process. Unlike a new `tsc`, it is warm from its second use, and it can
// check some files of a program without the others.
import ts from 'typescript';

const format = (diagnostics) => ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}));

/** Returns the program of a tsconfig.json. `options` override its compiler options. */
export function programOf(tsconfig, options = {}) {
  const config = ts.getParsedCommandLineOfConfigFile(tsconfig, options, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic(diagnostic) {
      throw new Error(format([diagnostic]));
    },
  });
  return ts.createProgram({
    rootNames: config.fileNames,
    options: config.options,
    configFileParsingDiagnostics: config.errors,
  });
}

/** Returns what `tsc` prints about the options, and about the files whose paths match `pattern`. */
export function errorsOf(program, pattern) {
  const files = program.getSourceFiles().filter(({ fileName }) => pattern.test(fileName));
  if (!files.length) throw new Error(`No file of the program matches ${pattern}`);
  // `ts.getPreEmitDiagnostics` would also make each file's declarations, whose errors `emit` reports anyway.
  const diagnostics = [
    ...program.getConfigFileParsingDiagnostics(),
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...files.flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]),
  ];
  return format(ts.sortAndDeduplicateDiagnostics(diagnostics));
}

/** Writes a program's output. Throws if a file whose path matches `pattern` has an error. */
export function compile(program, pattern) {
  const errors = errorsOf(program, pattern) || format(program.emit().diagnostics);
  if (errors) throw new Error(errors);
}
