;;; Facts about the system. Macros and runs see Chez Scheme 9.5.8 with threads, on 64-bit Linux.
;;; To an analysis each fact is any value of its type.

(define-library (chezscheme private system)
  (export (rename get-environment-variable getenv) (rename %arguments command-line))
  (export-all)
  (import (sscfa internals))
  (begin
    (define-syntax %fact
      (syntax-rules () ((_ value any) (if (%analysed?) any value))))

    (define (%any-list make)
      (if (%analysed?) (cons (make) (%any-list make)) '()))

    (define (machine-type) (%fact 'ta6le (%any-symbol)))
    (define (threaded?) (not (%analysed?)))
    (define (petite?) (%analysed?))
    (define (scheme-version) (%fact (string-copy "Chez Scheme Version 9.5.8") (%any-string)))
    (define (directory-separator) (%fact #\/ (%any-char)))
    (define (directory-separator? c) (char=? c (directory-separator)))

    (define (scheme-version-number)
      (values (%fact 9 (%any-number)) (%fact 5 (%any-number)) (%fact 8 (%any-number))))

    (define optimize-level (make-parameter (%fact 0 (%any-number))))
    (define debug-level (make-parameter (%fact 1 (%any-number))))

    (define %arguments (make-parameter (command-line)))

    (define command-line-arguments
      (make-parameter (let ((all (command-line))) (if (pair? all) (cdr all) all))))

    (define source-directories
      (make-parameter (%fact (list ".") (%any-list (lambda () (%any-string))))))

    ;; Each is a folder of sources and one of compiled files. One string may name several.
    (define library-directories
      (make-parameter
       (cond-expand (%expanding (%library-directories)) (else (%fact (list ".") "")))
       (lambda (folders)
         (cond ((string? folders)
                (%native 'library-directories)
                (%any-list (lambda () (cons (%any-string) (%any-string)))))
               (else (map (lambda (x) (if (pair? x) x (cons x x))) folders))))))))
