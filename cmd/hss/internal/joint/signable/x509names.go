package signable

// This file has the names of RFC 5280. What is not here is shown by its number.

var generalNames = labels{
	wrapper + 0: {name: "other name"},
	tagged + 1:  {name: "email", format: text},
	tagged + 2:  {name: "DNS", format: text},
	wrapper + 4: {name: "directory name"},
	tagged + 6:  {name: "URI", format: text},
	tagged + 7:  {name: "IP", format: address},
}

var distributionPoint = labels{
	wrapper + 0: {name: "at", inside: labels{wrapper + 0: {name: "name", inside: generalNames}}},
}

var knownExtensions = map[string]struct {
	name     string
	labels   labels
	describe func(node) string
}{
	"2.5.29.14": {name: "Subject key ID"},
	"2.5.29.15": {name: "Key usage", describe: keyUsage},
	"2.5.29.17": {name: "Subject's other names", labels: generalNames},
	"2.5.29.18": {name: "Issuer's other names", labels: generalNames},
	"2.5.29.19": {name: "Basic constraints", describe: basicConstraints},
	"2.5.29.20": {name: "List number"},
	"2.5.29.21": {name: "Reason", describe: revocationReason},
	"2.5.29.24": {name: "Invalid since"},
	"2.5.29.30": {name: "Name constraints", labels: labels{
		wrapper + 0: {name: "permitted", inside: generalNames},
		wrapper + 1: {name: "excluded", inside: generalNames},
	}},
	"2.5.29.31":         {name: "Revocation lists", labels: distributionPoint},
	"2.5.29.32":         {name: "Policies"},
	"2.5.29.35":         {name: "Authority key ID", labels: labels{tagged + 0: {name: "key"}}},
	"2.5.29.37":         {name: "Extended key usage"},
	"1.3.6.1.5.5.7.1.1": {name: "Authority's addresses", labels: generalNames},
}

var knownIdentifiers = map[string]string{
	"2.5.4.3": "CN", "2.5.4.5": "serialNumber", "2.5.4.6": "C", "2.5.4.7": "L", "2.5.4.8": "ST",
	"2.5.4.10": "O", "2.5.4.11": "OU", "1.2.840.113549.1.9.1": "email",
	"0.9.2342.19200300.100.1.1": "UID", "0.9.2342.19200300.100.1.25": "DC",

	"1.2.840.113549.1.1.1": "RSA", "1.2.840.10045.2.1": "EC", "1.3.101.112": "Ed25519",
	"1.2.840.10045.3.1.7": "P-256", "1.3.132.0.34": "P-384", "1.3.132.0.35": "P-521",

	"2.5.29.37.0": "anyExtendedKeyUsage", "1.3.6.1.5.5.7.3.1": "serverAuth", "1.3.6.1.5.5.7.3.2": "clientAuth",
	"1.3.6.1.5.5.7.3.3": "codeSigning", "1.3.6.1.5.5.7.3.4": "emailProtection",
	"1.3.6.1.5.5.7.3.8": "timeStamping", "1.3.6.1.5.5.7.3.9": "OCSPSigning",

	"2.5.29.32.0": "anyPolicy", "1.3.6.1.5.5.7.48.1": "OCSP", "1.3.6.1.5.5.7.48.2": "caIssuers",
	"1.3.6.1.4.1.311.20.2.3": "userPrincipalName",
}

// keyUsages is by bit.
var keyUsages = []string{
	"digitalSignature", "nonRepudiation", "keyEncipherment", "dataEncipherment", "keyAgreement",
	"keyCertSign", "cRLSign", "encipherOnly", "decipherOnly",
}

var revocationReasons = map[string]string{
	"\x00": "unspecified", "\x01": "keyCompromise", "\x02": "cACompromise", "\x03": "affiliationChanged",
	"\x04": "superseded", "\x05": "cessationOfOperation", "\x06": "certificateHold", "\x08": "removeFromCRL",
	"\x09": "privilegeWithdrawn", "\x0a": "aACompromise",
}
