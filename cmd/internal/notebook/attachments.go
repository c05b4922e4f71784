package notebook

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

// attachmentLink matches the target of a Markdown link that names an attachment,
// or else a stretch of code, in which such a link is only text.
var attachmentLink = regexp.MustCompile("(?s:```.*?```)|`[^`\n]+`|" +
	`(\]\(\s*|\]:\s*)(?:<attachment:([^>\n]+)>|attachment:((?:[^()"\n]|\([^()\n]*\))*[^()"\s]|[^()"\n]*\([^()\n]*\)))`)

// inlineAttachments points the links to a cell's attached images at data URLs.
// The result may be up to room bytes long.
func inlineAttachments(markdown string, attachments object, room int) (string, error) {
	urls := map[string]string{}
	for name := range attachments {
		urls[name] = dataURL(attachments.child(name))
	}
	inlined := attachmentLink.ReplaceAllStringFunc(markdown, func(link string) string {
		m := attachmentLink.FindStringSubmatch(link)
		name := m[2] + m[3]
		if unescaped, err := url.PathUnescape(name); err == nil && urls[name] == "" {
			name = unescaped
		}
		if room -= len(urls[name]); name == "" || urls[name] == "" || room < 0 {
			return link
		}
		return m[1] + urls[name]
	})
	if room < 0 {
		return "", fmt.Errorf("the images that the notebook shows come to more than %d MiB", maxJupyterSize>>20)
	}
	return inlined, nil
}

// dataURL returns "" unless the bundle holds an image that browsers show.
func dataURL(bundle object) string {
	for _, mime := range []string{"image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml"} {
		var text multiline
		if bundle.get(mime, &text, "text") != nil || text == "" {
			continue
		}
		image, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(string(text)), ""))
		if err != nil && mime == "image/svg+xml" { // some front ends store it as text
			image, err = []byte(text), nil
		}
		if err == nil {
			return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(image)
		}
	}
	return ""
}
