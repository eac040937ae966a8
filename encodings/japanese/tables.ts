import type { Layers } from '../shared/code-table.js'

// The tables that both EUC and ISO 2022 use.

export const EUC_JP: Layers = ['iconv/euc-jp']
export const JIS_X_0212: Layers = ['iconv/jis0212']
export const EUC_JIS_2004: Layers = [...EUC_JP, 'euc-jis-2004']
export const JIS_X_0213_PLANE_2: Layers = ['jis0213-2']
