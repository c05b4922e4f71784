package gtfs

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	maxBytes   = 16 << 30 // of the files that are read, unpacked
	maxFolders = 1000     // searched for a feed, in case the path is a home folder
)

// fileNames holds the files that are read. Shapes, often the largest, are not.
var fileNames = []string{"stop_times.txt", "stops.txt", "trips.txt", "routes.txt",
	"calendar.txt", "calendar_dates.txt", "frequencies.txt"}

type file struct {
	path string // with slashes, from the top of the zip or folder
	size uint64
	open func() (io.ReadCloser, error)
}

// A feed is the files of one timetable, open for one call.
type feed struct {
	ctx      context.Context
	progress func(done, total int) // may be nil
	files    map[string]file
	archive  *zip.ReadCloser // nil for a folder
}

func openFeed(ctx context.Context, name string, progress func(done, total int)) (*feed, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the path
	}
	f := &feed{ctx: ctx, progress: progress}
	var found []file
	switch {
	case info.IsDir():
		found, err = folderFiles(name)
	case info.Mode().IsRegular():
		found, err = f.zipFiles(name)
	default:
		err = errors.New("a feed is a zip or a folder, and this is neither")
	}
	if err == nil {
		err = f.choose(found)
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *feed) close() {
	if f.archive != nil {
		f.archive.Close()
	}
}

func (f *feed) has(name string) bool { return f.files[name].open != nil }

func baseName(name string) string { return strings.ToLower(path.Base(name)) }

func (f *feed) zipFiles(name string) (found []file, err error) {
	f.archive, err = zip.OpenReader(name)
	if errors.Is(err, fs.ErrPermission) {
		return nil, errors.Unwrap(err)
	}
	// Nothing is unpacked to disk, so no name in the zip can do harm.
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("not a zip, or one that is damaged or cut short (%w); give a feed's zip or its folder", err)
	}
	raw, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer raw.Close()
	for _, z := range f.archive.File {
		name := zipPath(z.Name)
		if !slices.Contains(fileNames, baseName(name)) {
			if own := baseName(zipPath(ownName(raw, z))); slices.Contains(fileNames, own) {
				return nil, f.unreadable(own, fmt.Errorf("its index calls it %q", name))
			}
			continue
		}
		if z.Flags&1 != 0 {
			return nil, fmt.Errorf("%s is encrypted; unpack the zip and give its folder", name)
		}
		found = append(found, file{name, z.UncompressedSize64, z.Open})
	}
	return found, nil
}

func zipPath(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// ownName returns the name in the header before a file's data, or "". No checksum
// covers the name in the zip's index, and damage there could hide an optional file.
func ownName(raw io.ReaderAt, z *zip.File) string {
	const nameLength, nameStart = 26, 30 // offsets in the header
	data, err := z.DataOffset()
	if err != nil || data < nameStart {
		return ""
	}
	before := make([]byte, min(data, 1024))
	if _, err := raw.ReadAt(before, data-int64(len(before))); err != nil {
		return ""
	}
	i := bytes.LastIndex(before[:len(before)-nameStart], []byte("PK\x03\x04"))
	if i < 0 {
		return ""
	}
	name := before[i+nameStart:]
	return string(name[:min(len(name), int(binary.LittleEndian.Uint16(before[i+nameLength:])))])
}

// folderFiles searches level by level, and stops at the first that holds a feed.
func folderFiles(root string) (found []file, err error) {
	level, searched, done := []string{"."}, 0, false
	for len(level) > 0 && !done {
		var next []string
		for _, dir := range level {
			if searched++; searched > maxFolders {
				return nil, fmt.Errorf("gave up the search for stop_times.txt after %d folders; give the feed's own folder", maxFolders)
			}
			entries, err := os.ReadDir(filepath.Join(root, dir))
			if err != nil {
				return nil, err
			}
			for _, e := range entries {
				name := path.Join(dir, e.Name())
				if e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
					next = append(next, name)
				}
				if !slices.Contains(fileNames, baseName(name)) {
					continue
				}
				full := filepath.Join(root, name)
				info, err := os.Stat(full)
				if err != nil {
					return nil, err
				}
				if !info.Mode().IsRegular() {
					return nil, fmt.Errorf("%s is not an ordinary file", name)
				}
				found = append(found, file{name, uint64(info.Size()), func() (io.ReadCloser, error) { return os.Open(full) }})
				done = done || baseName(name) == "stop_times.txt"
			}
		}
		level = next
	}
	return found, nil
}

// choose keeps the files beside the topmost stop_times.txt.
func (f *feed) choose(found []file) error {
	var tops []string
	depth := func(name string) int { return strings.Count(name, "/") }
	for _, c := range found {
		switch {
		case baseName(c.path) != "stop_times.txt":
		case len(tops) == 0 || depth(c.path) < depth(tops[0]):
			tops = []string{c.path}
		case depth(c.path) == depth(tops[0]):
			tops = append(tops, c.path)
		}
	}
	if len(tops) == 0 {
		return errors.New("there is no stop_times.txt, so this is not a GTFS feed; if it holds other zips, unpack it and give one of them")
	}
	if len(tops) > 1 {
		return fmt.Errorf("there are several feeds, such as %s and %s; give the folder of one", tops[0], tops[1])
	}
	f.files = map[string]file{}
	total := 0.0
	for _, c := range found {
		if path.Dir(c.path) != path.Dir(tops[0]) {
			continue
		}
		if f.has(baseName(c.path)) {
			return fmt.Errorf("there are two files named %s", baseName(c.path))
		}
		f.files[baseName(c.path)] = c
		total += float64(c.size)
	}
	if total > maxBytes {
		return fmt.Errorf("the timetable takes %.1f GiB unpacked, and the limit is %d GiB", total/(1<<30), maxBytes>>30)
	}
	for _, name := range []string{"stops.txt", "trips.txt"} {
		if !f.has(name) {
			return fmt.Errorf("the feed has no %s", name)
		}
	}
	if !f.has("calendar.txt") && !f.has("calendar_dates.txt") {
		return errors.New("the feed has neither calendar.txt nor calendar_dates.txt")
	}
	return nil
}
