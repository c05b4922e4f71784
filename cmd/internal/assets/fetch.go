package assets

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"time"
)

const (
	fetchTimeout = time.Minute
	maxFileSize  = 8 << 20 // a longer file is cut here, and then fails its hash
)

func (s Store) fetch(ctx context.Context, l Library) (Contents, error) {
	if ctx.Err() != nil {
		return nil, errors.New("interrupted")
	}
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	switch {
	case s.NPM != "":
		s.notify("fetching %s with npm", l)
		return pack(ctx, s.NPM, l)
	case s.CDN != "":
		s.notify("fetching %s from %s", l, s.CDN)
		return download(ctx, cmp.Or(s.client, http.DefaultClient), s.CDN, l)
	}
	return nil, errors.New("there is no npm and no CDN to ask")
}

// pack runs npm pack, so that the user's registry, proxy and login all hold.
func pack(ctx context.Context, npm string, l Library) (Contents, error) {
	dir, err := os.MkdirTemp("", "wardrop-npm-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	// With npm's own retries, a machine with no network would wait for a minute.
	cmd := exec.CommandContext(ctx, npm, "pack", l.String(), "--ignore-scripts", "--fetch-retries=0", "--loglevel=error")
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = dir, &stderr, time.Second
	if err := cmd.Run(); err != nil {
		if reason, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n"); reason != "" {
			err = errors.New(strings.TrimSpace(reason))
		}
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		return nil, fmt.Errorf("npm pack: %w", err)
	}
	f, err := os.Open(l.folder(dir) + ".tgz")
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return unpack(f, l)
}

func unpack(r io.Reader, l Library) (Contents, error) {
	z, err := gzip.NewReader(r)
	if err != nil {
		return nil, err
	}
	c, archive := Contents{}, tar.NewReader(z)
	for len(c) < len(l.Files) {
		h, err := archive.Next()
		if err != nil {
			return nil, fmt.Errorf("the package lacks a file: %w", err)
		}
		for _, f := range l.Files {
			if h.Name == "package/dist/"+f.Name {
				if c[f.Name], err = io.ReadAll(io.LimitReader(archive, maxFileSize)); err != nil {
					return nil, err
				}
			}
		}
	}
	return c, nil
}

func download(ctx context.Context, client *http.Client, base string, l Library) (Contents, error) {
	c := Contents{}
	for _, f := range l.Files {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, l.under(base, f), nil)
		if err != nil {
			return nil, err
		}
		response, err := client.Do(request)
		if err != nil {
			return nil, err
		}
		c[f.Name], err = io.ReadAll(io.LimitReader(response.Body, maxFileSize))
		response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return nil, fmt.Errorf("%s: %s", request.URL, response.Status)
		}
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}
