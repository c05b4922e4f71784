package notebook

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// decode returns the text of a file as UTF-8 with \n line ends. It guesses no
// legacy code page: a wrong guess would change the script's strings.
func decode(name string, data []byte) (string, error) {
	if order, ok := utf16Order(data); ok {
		if len(data)%2 != 0 {
			return "", fmt.Errorf("%s: the file is UTF-16 that ends in mid-character; save it again as UTF-8", name)
		}
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS tools
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	for i, line := range strings.Split(text, "\n") {
		if strings.ContainsRune(line, 0) || !utf8.ValidString(line) {
			return "", fmt.Errorf("%s:%d: this is not text in UTF-8 or UTF-16; save the notebook as UTF-8", name, i+1)
		}
	}
	return text, nil
}

// utf16Order recognises UTF-16 by its byte-order mark, or else by the zero
// half of the ASCII character with which Go source begins.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}
