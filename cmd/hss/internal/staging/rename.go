package staging

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
)

// What not every file system has. Tests take them away.
var (
	unnamed   = createUnnamed
	exclusive = renameExclusive
	link      = os.Link
)

// renameNew renames a file or folder, unless the new name is taken.
func renameNew(from, to string) error {
	if err := exclusive(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	if err := link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err // the old name goes with the hidden folder
	}
	// Some file systems have neither. Only a name taken in this very instant
	// escapes the check.
	if _, err := os.Lstat(to); err == nil {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

// SyncDir makes a folder's entries durable, where the system can.
func SyncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	dir, err := os.Open(path)
	if err == nil {
		defer dir.Close()
		err = dir.Sync()
	}
	unsupported := errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
	if unsupported || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
