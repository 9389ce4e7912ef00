// A jest transformer for packages that are published only as ES modules.
const { transformSync } = require('esbuild');

module.exports = {
  process: (source) => ({ code: transformSync(source, { format: 'cjs' }).code }),
};
