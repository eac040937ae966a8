import { type CheckOptions, checkDecoder } from './check-decoder.js'
import { formatReport } from './format-report.js'
import type { Report } from './report.js'
import type { AnySubject } from './subject.js'

/**
 * As {@link checkDecoder}, for use in a test. Returns the report if no law failed.
 *
 * @throws An `Error` with the code `ERR_ASSERTION`. Its message is the formatted report, and its `report` the report.
 */
export function assertDecoder(subject: AnySubject, options?: CheckOptions): Report {
  const report = checkDecoder(subject, options)
  if (report.ok) return report
  const error = Object.assign(new Error(formatReport(report)), { code: 'ERR_ASSERTION' })
  // Not enumerable, or a test runner would print all of it again under the message.
  throw Object.defineProperty(error, 'report', { value: report })
}
