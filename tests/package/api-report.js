// npm run api               fails if the public API differs from the reports beside this file
// npm run api -- --update   rewrites them
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '../..');
const silent = { logLevel: 'none' };

for (const entry of ['index', 'node', 'fastify']) {
  const file = join(root, 'dist', `${entry}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: file,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'es2022', module: 'node16', types: [] },
          files: [file],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: __dirname,
        reportTempFolder: join(root, 'node_modules/.cache/api'),
        // The types behind the exports are part of what users compile against.
        includeForgottenExports: entry === 'index',
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: silent },
        tsdocMessageReporting: { default: { logLevel: 'error' } },
      },
    },
  });
  if (
    !Extractor.invoke(config, { localBuild: process.argv.includes('--update'), printApiReportDiff: true })
      .succeeded
  ) {
    console.error('The public API has changed. If that is meant, run: npm run api -- --update');
    process.exitCode = 1;
  }
  for (const [, line] of readFileSync(join(__dirname, `${entry}.api.md`), 'utf8').matchAll(
    /\(undocumented\)\n(export .*)/g,
  )) {
    console.error(`No TSDoc on: ${line}`);
    process.exitCode = 1;
  }
}
