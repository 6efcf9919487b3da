import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A stage may import only the stages before it.
const stages = [
  'source',
  'circuit',
  'verilog',
  'elaborate',
  'faults',
  'lower',
  'inject',
  'netlist',
  'stimulus',
  'engine',
  'isa',
  'processor',
  'compact',
  'generate',
  'library',
  'diagnose',
  'analysis',
  'project',
  'exchange',
  'report',
  'campaign',
  'api',
  'cli',
];

const importsPointOneWay = stages.slice(0, -1).map((stage, index) => ({
  files: [`src/${stage}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${stages.slice(index + 1).join('|')})/`,
            message: `src/${stage} may import only earlier stages.`,
          },
        ],
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ['dist', 'out', 'schemas'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  importsPointOneWay,
);
