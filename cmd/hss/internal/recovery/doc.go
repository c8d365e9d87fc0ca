// Package recovery decides what the shares that were gathered come to.
package recovery
