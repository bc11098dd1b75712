;;; The parts of chibi's native libraries that can be run.

(import (scheme base) (scheme read) (scheme write) (chibi io) (chibi weak) (srfi 95))

(define (show . items) (write items) (newline))
(define (from text) (open-input-string text))

(show (port-fold cons '() read (from "1 a")) (port-fold-right cons '() read (from "1 a"))
      (port-map list read-char (from "ab")) (port->sexp-list (from "(a) 2")))
(show (port->string (from "")) (port->string (from "a b")) (port->string-list (from "a\nb")))
(let* ((buffer (make-string 3 #\-)) (count (read-string! buffer 2 (from "abc"))))
  (show count buffer))

(show (sort '(3 1 2)) (sort '(3 1 2) >) (sort '((2) (1)) < car) (sort (vector 2 1) <))
(let ((items (list "b" "c" "a")))
  (sort! items string<?)
  (show items (sorted? items string<?) (sorted? '#((2) (1)) < car)))
(let ((left (list 1 3)))
  (show (merge left '(2) <) left)
  (merge! left (list 2) <)
  (show left))

(let ((weak (make-ephemeron 'key show)))
  ((ephemeron-value weak) (ephemeron-key weak) (ephemeron-broken? weak)))
