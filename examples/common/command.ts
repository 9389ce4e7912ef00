import { BuildError } from 'factory-registry';
import { FileError, messageOf } from './files';
import './pipes';

/** Prints a problem and sets the exit code to 1, without stopping the program. */
export function report(line: string): void {
  console.error(line);
  process.exitCode = 1;
}

/** Runs a program's main function. Prints a thrown error, such as an unknown option, without its stack trace. */
export function command(main: () => void | Promise<void>): void {
  // npm runs scripts in the package's folder, but the user's paths are relative to the folder where npm was called.
  process.chdir(process.env.INIT_CWD ?? '.');
  Promise.resolve()
    .then(main)
    .catch((error: unknown) => {
      report(messageOf(error));
    });
}

/** Calls `use` for each file, or for the sample if there are no files. Reports an invalid file and continues. */
export function eachFile(files: readonly string[], sample: string, use: (file: string) => void): void {
  for (const file of files.length ? files : [sample]) {
    try {
      use(file);
    } catch (error) {
      if (!(error instanceof FileError || error instanceof BuildError)) throw error;
      report(`${file}: ${error.message}`);
    }
  }
}
