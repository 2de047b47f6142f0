import js from '@eslint/js';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';
import { noImportRing } from './scripts/no-import-ring.js';

/** What each folder of `src` may import. Every folder may also import `base` and `plan`, but `base` imports nothing. */
const mayImport = {
  base: [],
  plan: [],
  formats: [],
  check: [],
  nature: [],
  lower: ['check'],
  explain: ['check', 'lower'],
  dispatch: ['formats', 'check', 'lower', 'explain', 'nature'],
  search: ['formats', 'check', 'lower', 'explain', 'nature', 'dispatch'],
  pipeline: ['formats', 'check', 'lower', 'explain', 'nature', 'dispatch', 'search'],
  run: ['check', 'lower', 'explain', 'nature', 'dispatch', 'pipeline'],
  live: ['formats', 'check', 'lower', 'explain', 'nature', 'dispatch', 'pipeline', 'run'],
  simulate: ['lower', 'explain', 'nature', 'dispatch', 'pipeline', 'run'],
  forecast: ['lower', 'explain', 'nature', 'pipeline', 'run', 'simulate'],
  report: ['formats', 'nature', 'pipeline', 'run', 'simulate', 'forecast'],
  node: ['formats', 'nature', 'dispatch', 'pipeline', 'run', 'live', 'simulate', 'forecast', 'report'],
  cli: [
    'formats',
    'explain',
    'nature',
    'dispatch',
    'pipeline',
    'run',
    'live',
    'simulate',
    'forecast',
    'report',
    'node',
  ],
  web: ['formats', 'explain', 'nature', 'dispatch', 'pipeline', 'run', 'simulate', 'forecast', 'report'],
};

/** Further folders from which only types may be imported. So `report`, `cli` and `web` can show a stage's results, but not call it. */
const mayImportTypes = {
  report: ['check', 'lower', 'explain', 'dispatch', 'search'],
  cli: ['search'],
  web: ['check', 'lower', 'search'],
};
const layers = Object.keys(mayImport);

function layerRules(layer) {
  const allowed = [layer, 'base', ...(layer === 'base' ? [] : ['plan']), ...mayImport[layer]];
  const typesOnly = mayImportTypes[layer] ?? [];
  const banned = layers.filter((other) => !allowed.includes(other) && !typesOnly.includes(other));
  const usesNode = layer === 'node' || layer === 'cli';
  const patterns = [
    { regex: `^(\\.\\./)+(${banned.join('|')})/`, message: `"${layer}" may not import that folder.` },
    { regex: '^(\\.\\./)+index\\.js$', message: 'Import from the file that defines it.' },
  ];
  if (typesOnly.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${typesOnly.join('|')})/`,
      allowTypeImports: true,
      message: `"${layer}" may import only types from that folder.`,
    });
  }
  if (!usesNode) {
    patterns.push({ regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'This runs in browsers.' });
  }
  const globals = [
    ...(usesNode ? [] : ['process', 'Buffer']),
    ...(layer === 'web' ? [] : ['window', 'document']),
  ];
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...globals],
    },
  };
}

export default ts.config(
  { ignores: ['dist', 'test/release/c0d0c08', 'test/release/17f4170'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: {
      globals: Object.fromEntries(
        ['console', 'process', 'URL', 'performance', 'setTimeout', 'clearTimeout'].map((name) => [
          name,
          false,
        ]),
      ),
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-ring': noImportRing } } },
    rules: {
      'local/no-import-ring': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'max-lines': ['error', 400],
    },
  },
  layers.map(layerRules),
);
