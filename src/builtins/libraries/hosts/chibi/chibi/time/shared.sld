;;; The native part of (chibi time).

(define-library (chibi time shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-type %tm tm?)
    (declare-type %timeval timeval?)
    (declare-type %timezone timezone?)
    (declare-type %usage rusage?)
    (declare-alike (tm timeval timezone rusage) any)

    ;; The constructors do not test their operands.
    (declare (make-tm datum datum datum datum datum datum datum) %tm)
    (declare (make-timeval datum datum) %timeval)

    (declare-alike (time-second time-minute time-hour time-day time-month time-year
                    time-day-of-week time-day-of-year time-dst? time-offset time->seconds)
      (%tm) number)
    (declare (time-timezone-name %tm) (or string #f))
    (declare-alike (timeval-seconds timeval-microseconds) (%timeval) number)
    (declare-alike (timezone-offset timezone-dst-time) (%timezone) number)

    (declare (current-seconds) number)
    (declare (get-time-of-day) (list %timeval %timezone))
    (declare (set-time-of-day! %timeval (optional (or %timezone #f))) boolean)

    ;; These give #f for a year that is out of range.
    (declare (seconds->time number) (or %tm #f))
    (declare (seconds->string number) (or string #f))
    (declare (time->string %tm) (or string #f))

    (declare-alike (resource-usage/self resource-usage/children) number)
    (declare (get-resource-usage (optional number)) (or %usage #f))
    (declare-alike (resource-usage-time resource-usage-system-time) (%usage) %timeval)
    (declare (resource-usage-max-rss %usage) number)))
