package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/sharedir"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/share"
)

func reissueCommand() *cli.Command {
	return &cli.Command{
		Name:      "reissue",
		Usage:     "write a destroyed share again, or issue a spare one, from a split's record",
		ArgsUsage: "[SHARE | DIR | -]...",
		Description: `Any quorum opens the record that --record wrote at the split. The result is the
very same share, so for one that may have been stolen, use "hss reshare" instead.
It is encrypted to the holder's recorded key, if there is one. With no arguments
on a terminal, it asks for the shares.

Example:
  hss reissue --record split.record --holder ed -o again ann.hss cy.hss di.hss`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "record", Usage: "take the share from the record in `FILE`"},
			&cli.StringFlag{Name: "holder", Usage: "write the share of the holder or spare with this `NAME`"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the share in the folder `DIR`"},
			&cli.StringFlag{Name: "format", Value: "cbor", Usage: "write the share in this `FORM`: cbor, text or pdf"},
			noteFlag(),
			nameHoldersFlag(),
		}, encryptFlags(), unlockFlags(), []cli.Flag{fingerprintFlag(), jsonFlag()}),
		Action: runReissue,
	}
}

func runReissue(c *cli.Context) error {
	if !c.IsSet("record") || !c.IsSet("holder") {
		return problem.Usagef("a record and a holder are needed\nGive --record FILE and --holder NAME.")
	}
	in := newInputs()
	defer in.close()
	folder := &sharedir.Folder{Dir: c.String("output"), Adding: true}
	request, err := dealRequest(c, in, folder)
	if err != nil {
		return err
	}
	reissue := deal.Reissue{Holder: c.String("holder"), InClear: c.Bool("decrypt")}
	reissue.To, _, err = recipientOf(c)
	if err != nil {
		return err
	}
	old, record, err := openRecord(c, in, c.String("record"), folder, &request)
	if err != nil {
		return err
	}
	defer record.Wipe()
	d, err := deal.PlanReissue(request, reissue)
	if err != nil {
		return err
	}
	defer d.Abort()
	if err := beginFiles(d); err != nil {
		return err
	}
	if err := d.Reissue(record); err != nil {
		return err
	}
	terminal.Notef("%s", report.Recovered("Opened the record", old))
	return finishDeal(c, in, d, (*report.Dealt).Reissued)
}

// openRecord gathers a quorum, opens the record with it, and gives the request
// the record's policy. The caller wipes the record.
func openRecord(c *cli.Context, in *inputs, path string, folder *sharedir.Folder,
	request *deal.Request,
) (*recovery.Recovery, *share.Record, error) {
	sealed, err := in.ReadRecord(path)
	if err != nil {
		return nil, nil, err
	}
	old, err := oldQuorum(c, in, func() error {
		if in.guide == nil {
			return nil
		}
		return folder.Check()
	})
	if err != nil {
		return nil, nil, err
	}
	in.progress.Start("opening the record")
	record, err := old.OpenRecord(sealed)
	in.progress.Stop()
	if err != nil {
		return nil, nil, err
	}
	request.Policy, err = policy.FromRecord(path, record)
	if err != nil {
		record.Wipe()
		return nil, nil, err
	}
	return old, record, nil
}
