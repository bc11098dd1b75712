;;; Files, directories and file descriptors.

(define-library (chibi filesystem)
  (export open open-pipe make-fifo open-input-file-descriptor open-output-file-descriptor
          open-output-file/append duplicate-file-descriptor duplicate-file-descriptor-to
          close-file-descriptor renumber-file-descriptor is-a-tty? file-lock file-truncate
          get-file-descriptor-flags set-file-descriptor-flags!
          get-file-descriptor-status set-file-descriptor-status!
          open/read open/write open/read-write open/create open/exclusive open/truncate open/append
          open/non-block lock/shared lock/exclusive lock/non-blocking lock/unlock
          delete-file delete-file-hierarchy link-file symbolic-link-file read-link rename-file
          chmod chown create-directory create-directory* delete-directory current-directory
          change-directory with-directory directory-files directory-fold directory-fold-tree
          file-status file-link-status file-device file-inode file-mode file-num-links file-owner
          file-group file-represented-device file-size file-block-size file-num-blocks
          file-access-time file-change-time file-modification-time file-modification-time/safe
          (rename exists? file-exists?) file-regular? file-directory? file-character? file-block?
          file-fifo? file-link? file-socket?
          file-is-readable? file-is-writable? file-is-executable?)
  (import (scheme base) (sscfa signatures) (chibi filesystem shared) (chibi private optional)
          (only (chibi private core-system)
                %fileno open-input-file-descriptor open-output-file-descriptor))
  (begin
    (declare (file-status (or string number)) (or %stat #f))
    (declare-alike (file-device file-inode file-mode file-num-links file-owner file-group
                    file-represented-device file-size file-block-size file-num-blocks
                    file-access-time file-change-time file-modification-time)
      ((or string number %stat)) number)
    (declare (file-modification-time/safe (or string number %stat)) (or number #f))
    (declare-alike (file-regular? file-directory? file-character? file-block? file-fifo?
                    file-socket?)
      ((or string number %stat)) boolean)
    (declare (file-link? (or string %stat)) boolean)
    (declare-alike (file-is-readable? file-is-writable? file-is-executable?) (string) boolean)
    (declare (read-link string) (or string #f))
    (declare (open-output-file/append string) port)
    (declare (renumber-file-descriptor (or %fileno number) (or %fileno number)) boolean)
    (declare (create-directory* (or string number %stat) datum ...) boolean)
    (declare (delete-file-hierarchy string datum ...) (or unspecified #f))
    (declare (directory-files string) (list-of string))

    (define (exists? file)
      (cond ((string? file) (file-exists? file))
            ((stat? file) #t)
            (else (stat? (fstat file)))))

    (define (directory-fold directory f seed)
      (fold f seed (directory-files directory)))

    ;; Each visitor may be #f. A directory that cannot be read is not visited.
    (define-lenient (directory-fold-tree root enter leave leaf) ((seed #f))
      (define (visit visitor path seed)
        (if visitor (visitor path seed) seed))
      (let walk ((path root) (seed seed))
        (cond ((not (file-directory? path)) (visit leaf path seed))
              ((file-is-readable? path)
               (visit leave path
                      (fold (lambda (name seed) (walk (string-append path "/" name) seed))
                            (visit enter path seed)
                            (directory-files path))))
              (else seed))))

    (define (with-directory directory thunk)
      (let ((outer (current-directory)))
        (dynamic-wind (lambda () (or (change-directory directory)
                                     (error "with-directory: cannot enter" directory)))
                      thunk
                      (lambda () (change-directory outer)))))))
