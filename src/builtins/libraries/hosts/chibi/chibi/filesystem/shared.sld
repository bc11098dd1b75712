;;; The native part of (chibi filesystem). Most system calls give #f when they fail.

(define-library (chibi filesystem shared)
  (export-all)
  (export %delete-file %stat)
  (import (sscfa signatures) (only (chibi private core-system) %fileno))
  (begin
    (declare-type %stat stat?)
    (declare-type %directory)
    (declare-type %entry)
    (declare-alike (DIR dirent) any)

    (declare-alike (file/socket file/link file/regular file/block file/directory file/character
                    file/fifo file/suid file/sgid file/sticky
                    perm/user-read perm/user-write perm/user-execute
                    perm/group-read perm/group-write perm/group-execute
                    perm/others-read perm/others-write perm/others-execute
                    open/read open/write open/read-write open/create open/exclusive open/truncate
                    open/append open/non-block access/read access/write access/execute
                    lock/shared lock/exclusive lock/non-blocking lock/unlock)
      number)

    (declare-alike (stat file-link-status) (string) (or %stat #f))
    (declare (fstat number) (or %stat #f))
    (declare-alike (stat-dev stat-ino stat-mode stat-nlinks stat-uid stat-gid stat-rdev stat-size
                    stat-blksize stat-blocks stat-atime stat-mtime stat-ctime)
      (%stat) number)
    (declare-alike (S_ISREG S_ISDIR S_ISCHR S_ISBLK S_ISFIFO S_ISLNK S_ISSOCK) (number) boolean)

    (declare-alike (%delete-file change-directory delete-directory) (string) boolean)
    (declare-alike (link-file symbolic-link-file rename-file) (string string) boolean)
    (declare-alike (create-directory make-fifo) (string (optional number)) boolean)
    (declare-alike (file-access chmod) (string number) number)
    (declare (chown string number number) number)
    (declare (readlink string string number) number)
    (declare (current-directory) string)

    (declare (opendir string) (or %directory #f))
    (declare (readdir %directory) (or %entry #f))
    (declare (closedir %directory) unspecified)
    (declare (dirent-name %entry) string)

    (declare (open string number (optional number)) (or %fileno #f))
    (declare (open-pipe) (or (list %fileno %fileno) #f))
    (declare (duplicate-file-descriptor (or %fileno number)) (or %fileno #f))
    (declare (duplicate-file-descriptor-to (or %fileno number) (or %fileno number)) boolean)
    (declare (close-file-descriptor (or %fileno number)) boolean)
    (declare-alike (get-file-descriptor-flags get-file-descriptor-status)
      ((or port %fileno number)) number)
    (declare-alike (set-file-descriptor-flags! set-file-descriptor-status! file-lock)
      ((or port %fileno number) number) boolean)
    (declare (file-truncate (or port %fileno number) number) number)
    (declare (is-a-tty? (or port %fileno number)) boolean)))
