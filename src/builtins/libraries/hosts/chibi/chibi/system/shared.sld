;;; The native part of (chibi system).

(define-library (chibi system shared)
  (export-all)
  (export %user %group)
  (import (sscfa signatures))
  (begin
    (declare-type %user user?)
    (declare-type %group group?)
    (declare-alike (passwd group) any)

    ;; The entry for a name that does not exist is blank: its strings are #f.
    (declare (getpwnam_r string string) (or (list %user (or %user #f)) #f))
    (declare (getpwuid_r number string) (or (list %user (or %user #f)) #f))
    (declare (getgrnam-safe string string) (or (list %group (or %group #f)) #f))
    (declare (getgrgid-safe number string) (or (list %group (or %group #f)) #f))
    (declare-alike (user-name user-password user-gecos user-home user-shell) (%user) (or string #f))
    (declare-alike (user-id user-group-id) (%user) number)
    (declare-alike (group-name group-password) (%group) (or string #f))
    (declare (group-id %group) number)

    (declare (get-host-name) string)
    (declare-alike (current-user-id current-group-id current-effective-user-id
                    current-effective-group-id create-session)
      () number)
    (declare-alike (set-current-user-id! set-current-group-id! set-current-effective-user-id!
                    set-current-effective-group-id!)
      (number) boolean)
    (declare (current-session-id (optional number)) number)
    (declare (set-root-directory! string) boolean)))
