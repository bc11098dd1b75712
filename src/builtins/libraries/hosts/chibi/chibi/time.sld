;;; Clocks and calendar time.

(define-library (chibi time)
  (export time current-seconds get-time-of-day set-time-of-day!
          seconds->time seconds->string time->seconds time->string
          tm? make-tm time-second time-minute time-hour time-day time-month time-year
          time-day-of-week time-day-of-year time-dst? time-offset time-timezone-name
          timeval? make-timeval timeval-seconds timeval-microseconds
          timezone? timezone-offset timezone-dst-time
          rusage? get-resource-usage resource-usage/self resource-usage/children
          resource-usage-time resource-usage-system-time resource-usage-max-rss)
  (import (sscfa internals) (chibi time shared)))
