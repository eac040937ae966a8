/// <reference types="node" preserve="true" />

export { type AddPartsOptions, addParts } from './add-parts.js'
export type { PartData, PartResult } from './job.js'
export { type PartHandler, type PartProcessorOptions, partProcessor } from './part-processor.js'
