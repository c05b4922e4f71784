// Package assets obtains the browser libraries, which are npm packages pinned
// by version and hash.
package assets

import (
	"context"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"

	"wardrop/internal/atomicfile"
)

const cdn = "https://cdn.jsdelivr.net/npm"

// A Library is the files that a page needs from one npm package.
type Library struct {
	Package, Version string
	Files            []File
}

// A File is a file in the dist folder of a package.
type File struct {
	Name      string
	Integrity string // as in HTML's integrity attribute
}

// ECharts draws charts, in the version that go-echarts targets.
var ECharts = Library{"echarts", "5.4.3", []File{
	{"echarts.min.js", "sha384-BQKzmHvQLMCAnL3UtDBA1Al5tFjsCz1wrMlIUA1wkzo14DYkRWjywW+p9pCj0cwd"},
}}

// Temml turns TeX into MathML.
var Temml = Library{"temml", "0.14.0", []File{
	{"temml.min.js", "sha384-qJQ7P+DRhXNyeli+ZThz25Ds5LRfplio0XuymYx3/9Nbv/tDev8QyVPrCYQONe+r"},
	{"Temml-Local.css", "sha384-wrAonPpTrJ/7uzMC8LnKSeFSXi7NiAzdpkDAI+GD2Y5mFH9JFCJdHlscsQRFVr7x"},
	{"Temml.woff2", "sha384-LaxjeGlcpmQ9LCVLOncZRvy232crRZmicSytmHoONEKkdqideRS5nJmUBAGKbJ7N"},
}}

// String returns the library as npm names it.
func (l Library) String() string { return l.Package + "@" + l.Version }

// URL returns the address of one of the library's files on the CDN.
func (l Library) URL(f File) string { return l.under(cdn, f) }

func (l Library) under(base string, f File) string {
	return base + "/" + l.String() + "/dist/" + f.Name
}

// Contents holds the files of a library by name.
type Contents map[string][]byte

// A Store knows where libraries may be found. A place left empty is not tried.
type Store struct {
	Folder string // the user's own copies
	Cache  string
	NPM    string // the npm command; where there is one, the CDN is not asked
	CDN    string
	Notify func(message string) // hears of downloads, and of copies passed over

	client *http.Client // nil means the default
}

// UserStore returns the store that the user's environment describes.
func UserStore(notify func(message string)) Store {
	s := Store{Folder: os.Getenv("WARDROP_ASSETS"), CDN: cdn, Notify: notify}
	if dir, err := os.UserCacheDir(); err == nil {
		s.Cache = filepath.Join(dir, "wardrop", "assets")
	}
	if npm, err := exec.LookPath("npm"); err == nil {
		s.NPM = npm
	}
	return s
}

// Get returns the files of a library, with their hashes checked: from the
// user's folder, else from the cache, else by fetching them into the cache.
func (s Store) Get(ctx context.Context, l Library) (Contents, error) {
	if s.Folder != "" {
		c, err := l.read(s.Folder)
		if err == nil {
			return c, nil
		}
		s.notify("WARDROP_ASSETS has no usable %s: %v", l, err)
	}
	if s.Cache != "" {
		if c, err := l.read(s.Cache); err == nil {
			return c, nil
		}
	}
	c, err := s.fetch(ctx, l)
	if err == nil {
		err = l.check(c)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot fetch %s: %w", l, err)
	}
	if s.Cache != "" {
		if err := l.write(s.Cache, c); err != nil {
			s.notify("%s will be fetched again next time: %v", l, err)
		}
	}
	return c, nil
}

func (s Store) notify(format string, args ...any) {
	if s.Notify != nil {
		s.Notify(fmt.Sprintf(format, args...))
	}
}

func (l Library) folder(root string) string { return filepath.Join(root, l.Package+"-"+l.Version) }

// read takes the files from root, laid out as the cache is or side by side.
func (l Library) read(root string) (Contents, error) {
	if _, err := os.Stat(l.folder(root)); err == nil {
		root = l.folder(root)
	}
	c := Contents{}
	for _, f := range l.Files {
		data, err := os.ReadFile(filepath.Join(root, f.Name))
		if err != nil {
			return nil, err
		}
		c[f.Name] = data
	}
	return c, l.check(c)
}

func (l Library) write(root string, c Contents) error {
	if err := os.MkdirAll(l.folder(root), 0o777); err != nil {
		return err
	}
	for _, f := range l.Files {
		if err := atomicfile.Write(filepath.Join(l.folder(root), f.Name), c[f.Name]); err != nil {
			return err
		}
	}
	return nil
}

func (l Library) check(c Contents) error {
	for _, f := range l.Files {
		if integrity(c[f.Name]) != f.Integrity {
			return fmt.Errorf("%s does not have the hash of version %s", f.Name, l.Version)
		}
	}
	return nil
}

func integrity(data []byte) string {
	sum := sha512.Sum384(data)
	return "sha384-" + base64.StdEncoding.EncodeToString(sum[:])
}
