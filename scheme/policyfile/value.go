package policyfile

import (
	"errors"
	"io"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/scanner"
	"github.com/goccy/go-yaml/token"
	"golang.org/x/text/unicode/norm"
)

type kind int

const (
	scalar kind = iota
	sequence
	mapping
)

// A value is a part of a YAML document. A scalar keeps its text, whatever YAML
// would take it for, so that no and 007 are names.
type value struct {
	kind  kind
	line  int
	key   string   // in a mapping
	text  string   // of a scalar; empty if the value is left out
	raw   string   // of an unquoted scalar, with its line breaks
	items []*value // of a sequence or a mapping

	quoted    string // of a quoted scalar: its text before it was tidied
	quotedKey string // the same of its key
	verbatim  bool   // text is quoted, and not tidied
}

// takeVerbatim gives every quoted scalar in v its text as it was written.
func (v *value) takeVerbatim() {
	if v.quoted != "" {
		v.text, v.verbatim = v.quoted, true
	}
	for _, item := range v.items {
		item.takeVerbatim()
	}
}

func (s source) parse() (root *value, failure *Error) {
	// The library is not proof against every malformed text.
	defer func() {
		if recover() != nil {
			root, failure = nil, fault(0, "this is not valid YAML or JSON", syntaxFix)
		}
	}()
	tokens, failure := s.scan()
	if failure != nil {
		return nil, failure
	}
	// Repeated keys are found later, in any letter case.
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if e, ok := errors.AsType[*yaml.SyntaxError](err); ok && e.Token != nil {
		return nil, s.syntaxError(e.Token, e.Message)
	} else if err != nil {
		return nil, fault(0, "this is not valid YAML or JSON", syntaxFix)
	}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		v := s.convert(doc.Body)
		if root != nil {
			return nil, secondDocument(v.line)
		}
		root = v
	}
	if root == nil {
		return nil, notPolicy()
	}
	return root, nil
}

func secondDocument(line int) *Error {
	return fault(line, "there is a second document here",
		"A file holds one policy: remove the --- lines within it, or split the file.")
}

func (s source) scan() (token.Tokens, *Error) {
	if err := checkMarks(s.text); err != nil {
		return nil, err
	}
	var (
		sc     scanner.Scanner
		tokens token.Tokens
	)
	sc.Init(s.text)
	for {
		more, err := sc.Scan()
		if err == io.EOF {
			return tokens, s.checkTokens(tokens)
		}
		for _, t := range more {
			switch last := len(tokens) - 1; {
			case t.Type == token.InvalidType:
				return nil, s.syntaxError(t, t.Error)
			case t.Type == token.CommentType:
			case t.Type == token.DocumentHeaderType && last >= 0 && tokens[last].Type == t.Type:
				// The library would drop all that follows an empty document.
			default:
				tokens.Add(t)
			}
		}
	}
}

const syntaxFix = "Check the indentation, brackets and quotes here and just above, " +
	"and that a space follows each colon and dash."

var quotedRule = pattern(`(?im)^rule: +("[^"\n]*"|'[^'\n]*') +(and|or) `)

func (s source) syntaxError(at *token.Token, message string) *Error {
	message, _, _ = strings.Cut(message, `"`) // what follows is the file's own text
	fix := syntaxFix
	if quotedRule().MatchString(s.text) {
		fix = "A rule that starts with a quoted name needs brackets around the whole of it. " + fix
	}
	return fault(s.line(at.Position.Line), "this is not valid YAML or JSON: "+strings.TrimRight(message, ": "), fix)
}

func (s source) convert(node ast.Node) *value {
	t := node.GetToken()
	v := &value{line: s.line(t.Position.Line)}
	switch node := node.(type) {
	case *ast.MappingNode:
		v.kind = mapping
		for _, pair := range node.Values {
			key, item := s.convert(pair.Key), s.convert(pair.Value)
			item.key, item.quotedKey, item.line = key.text, key.quoted, key.line
			v.items = append(v.items, item)
		}
	case *ast.SequenceNode:
		v.kind = sequence
		for _, item := range node.Values {
			v.items = append(v.items, s.convert(item))
		}
	case *ast.LiteralNode:
		v.text, v.raw = node.Value.Value, node.Value.GetToken().Origin
	default:
		if t.Type == token.ImplicitNullType {
			break
		}
		v.text = t.Value
		if t.Indicator != token.QuotedScalarIndicator {
			v.raw = t.Origin
		} else {
			v.quoted = t.Value
		}
	}
	v.text = norm.NFC.String(strings.TrimSpace(plain.Replace(v.text)))
	v.raw = strings.TrimSpace(v.raw)
	return v
}
