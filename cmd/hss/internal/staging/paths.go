package staging

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Resolve follows the links before a path's last "..", as the system does.
// filepath.Clean and filepath.Join would instead take "link/.." for ".".
func Resolve(path string) (string, error) {
	at := strings.LastIndex("/"+filepath.ToSlash(path)+"/", "/../")
	if at < 0 {
		return path, nil
	}
	start, err := filepath.EvalSymlinks(path[:at+len("..")])
	return filepath.Join(start, path[at+len(".."):]), err
}

// An ExistsError lists the files that are in the way.
type ExistsError struct{ Paths []string }

func (e *ExistsError) Error() string {
	if len(e.Paths) == 1 {
		return e.Paths[0] + " already exists"
	}
	return "these files already exist: " + strings.Join(e.Paths, ", ")
}

// free returns an *ExistsError if any of the names is taken in dir.
func free(dir string, names ...string) error {
	var taken []string
	for _, name := range names {
		path := filepath.Join(dir, name)
		if _, err := os.Lstat(path); err == nil {
			taken = append(taken, path)
		} else if errors.Is(err, syscall.ENAMETOOLONG) {
			return fmt.Errorf("cannot write %s: %w", path, cause(err))
		}
	}
	if taken != nil {
		return &ExistsError{Paths: taken}
	}
	return nil
}
