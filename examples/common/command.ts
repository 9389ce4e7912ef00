import { BuildError } from 'factory-registry';
import { FileError, messageOf } from './files';
import './pipes';

/** Reports a problem and lets the program go on. It then ends with status 1. */
export function report(line: string): void {
  console.error(line);
  process.exitCode = 1;
}

/** Runs a program. What it throws, such as an unknown option, is reported without a stack. */
export function command(main: () => void | Promise<void>): void {
  // npm runs a script in the package's folder, but the user's paths start where the user is.
  process.chdir(process.env.INIT_CWD ?? '.');
  Promise.resolve()
    .then(main)
    .catch((error: unknown) => {
      report(messageOf(error));
    });
}

/** Goes through the files, or through the sample if there are none. A bad file does not stop the others. */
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
