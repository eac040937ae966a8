// The rules that the folders keep; see docs/development.md.
const CORE = ['encodings', 'src/errors', 'src/bytes', 'src/detect', 'src/wide', 'src/write']
const PORTABLE = [...CORE, 'src/sources', 'src/lines', 'src/texts']
const NODE_SIDE = [...PORTABLE, 'src/files']

/** Each folder, with the other folders that it may import. */
const MAY_IMPORT = {
  encodings: [],
  'src/errors': ['encodings'],
  'src/bytes': ['src/errors', 'encodings/platform'],
  'src/sources': ['src/errors', 'src/bytes', 'encodings/platform'],
  'src/detect': ['encodings', 'src/errors'],
  'src/wide': ['encodings', 'src/errors', 'src/bytes', 'src/detect'],
  'src/write': ['encodings', 'src/errors'],
  'src/lines': [...CORE, 'src/sources'],
  'src/texts': PORTABLE,
  'src/files': PORTABLE,
  'src/stdio': NODE_SIDE,
  'src/cli': NODE_SIDE,
  'src/bullmq': NODE_SIDE,
  'src/testing': ['encodings', 'src/errors', 'src/wide'],
}

const inFolders = (folders) => `^(${folders.join('|')})/`
const forbid = (name, from, to) => ({ name, severity: 'error', from, to })

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('resolvable', {}, { couldNotResolve: true }),
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
      forbid(
        `imports-of-${folder}`,
        { path: inFolders([folder]) },
        { path: '^(src|encodings)/', pathNot: inFolders([folder, ...allowed]) },
      ),
    ),
    forbid('known-folders', { path: '^src/.+/', pathNot: inFolders(Object.keys(MAY_IMPORT)) }, {}),
    forbid(
      'portable',
      { path: [inFolders(PORTABLE), '^src/web\\.ts$'], pathNot: '^encodings/platform/(node|code-pages)\\.ts$' },
      { dependencyTypes: ['core'] },
    ),
    forbid('portable-entry', { path: '^src/web\\.ts$' }, { path: '^src/', pathNot: inFolders(PORTABLE) }),
    forbid(
      'platform-by-its-index',
      { pathNot: '^encodings/platform/' },
      { path: '^encodings/platform/(node|web)\\.ts$' },
    ),
    forbid('bullmq-in-its-entry', { pathNot: '^src/bullmq/' }, { path: '(^src|node_modules)/bullmq/' }),
    forbid('tables-from-the-build', {}, { path: 'node_modules/iconv-lite/' }),
  ],
  options: {
    // TypeScript 7 has no parser that JavaScript can call.
    parser: 'swc',
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^encodings/simd/assembly/' },
    skipAnalysisNotInRules: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
}
