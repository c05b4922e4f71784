package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"time"
)

// A member is a file of an archive. It takes no owner, mode or date from its
// source, so that the same commit gives the same bytes.
type member struct {
	name, source string
	mode         fs.FileMode
}

func packTar(folder string, members []member, date time.Time) ([]byte, error) {
	var out bytes.Buffer
	compressed := gzip.NewWriter(&out)
	w := tar.NewWriter(compressed)
	err := copyMembers(members, func(m member, size int) (io.Writer, error) {
		return w, w.WriteHeader(&tar.Header{Name: path.Join(folder, m.name), Mode: int64(m.mode), Size: int64(size), ModTime: date})
	})
	err = errors.Join(err, w.Close(), compressed.Close())
	return out.Bytes(), err
}

func packZip(folder string, members []member, date time.Time) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	err := copyMembers(members, func(m member, _ int) (io.Writer, error) {
		header := &zip.FileHeader{Name: path.Join(folder, m.name), Method: zip.Deflate, Modified: date}
		header.SetMode(m.mode)
		return w.CreateHeader(header)
	})
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func copyMembers(members []member, create func(m member, size int) (io.Writer, error)) error {
	for _, m := range members {
		data, err := os.ReadFile(m.source)
		if err != nil {
			return err
		}
		w, err := create(m, len(data))
		if err != nil {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}
