// Compiles the fixtures once. A comment above a statement says what the compiler must make of it:
//   // is: TYPE      the exact type of the expression
//   // error: TEXT   it does not compile, and its one message has this text
// Every other statement must compile.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../support/programs';

const files = readdirSync(join(__dirname, 'fixtures')).map((name) => join(__dirname, 'fixtures', name));
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const program = ts.createProgram(files, ts.parseJsonConfigFileContent(config, ts.sys, root).options);
const checker = program.getTypeChecker();

describe.each(files.map((file) => [file.slice(root.length + 1), program.getSourceFile(file)]))(
  '%s',
  (_name, source) => {
    const diagnostics = ts.getPreEmitDiagnostics(program, source);
    const statements = source.statements.map((statement) => {
      const [, kind, expected] =
        /\/\/ (is|error): (.*)/.exec(source.text.slice(statement.pos, statement.getStart())) ?? [];
      const errors = diagnostics
        .filter(({ start }) => start >= statement.pos && start < statement.end)
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
      return {
        statement,
        kind,
        expected,
        errors,
        code: statement.getText().replace(/\s+/g, ' ').slice(0, 110),
      };
    });

    test('what is not marked as an error compiles', () => {
      const broken = statements.filter(({ kind, errors }) => kind !== 'error' && errors.length);
      expect(broken.map(({ code, errors }) => [code, ...errors])).toEqual([]);
    });

    for (const { statement, kind, expected, errors, code } of statements) {
      if (kind === 'error')
        test(`${code} does not compile`, () => expect(errors).toEqual([expect.stringContaining(expected)]));
      if (kind === 'error' && /^[A-Z]\w+<.*>$/.test(expected) && !expected.startsWith('Part<')) {
        test(`the error of ${code} says ${expected} in its first two lines`, () =>
          expect(errors[0].split('\n').slice(0, 2).join('\n')).toContain(expected));
      }
      if (kind !== 'is') continue;
      test(`${code} is ${expected}`, () => {
        const type = checker.getTypeAtLocation(statement.expression);
        expect(checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation)).toBe(expected);
      });
    }
  },
);
