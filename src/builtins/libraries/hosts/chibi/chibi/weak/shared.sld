;;; The native part of (chibi weak). A run never breaks an ephemeron, and an analysis may.

(define-library (chibi weak shared)
  (export make-ephemeron ephemeron? ephemeron-broken? ephemeron-key ephemeron-value)
  (import (sscfa internals))
  (begin
    (define-record-type ephemeron
      (make-ephemeron key value)
      ephemeron?
      (key held-key)
      (value held-value))

    (define (ephemeron-broken? x) (held-key x) (%analysed?))
    (define (ephemeron-key x) (and (not (ephemeron-broken? x)) (held-key x)))
    (define (ephemeron-value x) (and (not (ephemeron-broken? x)) (held-value x)))))
