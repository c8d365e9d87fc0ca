package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"filippo.io/age"
	"filippo.io/age/armor"
)

// A jobBench runs whole commands for a key of five holders, and notes what each step costs.
type jobBench struct {
	*testing.B
	dir   string
	cpu   map[string]time.Duration
	runs  map[string]int
	peak  int64 // KiB
	code  string
	heard string // a new key's fingerprint
}

var (
	fiveHolders  = []string{"ann", "bo", "cy", "di", "ed"}
	threeHolders = []string{"ann", "cy", "di"}
)

func newJobBench(b *testing.B) *jobBench {
	j := &jobBench{B: b, dir: b.TempDir(), cpu: map[string]time.Duration{}, runs: map[string]int{}}
	policy := "rule: any of (ann, bo) and 3 of (ann, bo, cy, di, ed)\nholders:\n"
	for _, name := range fiveHolders {
		identity := must(age.GenerateX25519Identity())
		must(0, os.WriteFile(filepath.Join(j.dir, name+".key"), []byte(identity.String()), 0o600))
		policy += fmt.Sprintf("  - {name: %s, key: %v}\n", name, identity.Recipient())
	}
	must(0, os.WriteFile(filepath.Join(j.dir, "policy.yaml"), []byte(policy), 0o600))
	j.run("", "new --for sign -p policy.yaml -o sign")
	return j
}

func (j *jobBench) run(step, line string) string {
	cmd := exec.Command("hss", strings.Fields("joint "+line)...)
	cmd.Dir = j.dir
	out, err := cmd.CombinedOutput()
	if err != nil && cmd.ProcessState.ExitCode() != exitNoQuorum {
		j.Fatalf("%s: %v\n%s", line, err, out)
	}
	j.cpu[step] += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	j.runs[step]++
	j.peak = max(j.peak, int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
	return string(out)
}

// seal makes a key that opens, and an armored file for it.
func (j *jobBench) seal(size int64) {
	recipient := regexp.MustCompile(`age1\w+`).FindString(j.run("", "new --for open -p policy.yaml -o open"))
	file := must(os.Create(filepath.Join(j.dir, "file.age")))
	text := armor.NewWriter(file)
	plain := must(age.Encrypt(text, must(age.ParseX25519Recipient(recipient))))
	must(io.CopyN(plain, must(os.Open("/dev/zero")), size))
	for _, closer := range []io.Closer{plain, text, file} {
		must(0, closer.Close())
	}
}

// job runs a job from start to end. The holders' shares are in the folder key, if that is not "".
func (j *jobBench) job(ask, key string, rounds ...[]string) {
	must(0, os.RemoveAll(filepath.Join(j.dir, "job")))
	j.code = regexp.MustCompile(`Code: +(\S+)`).FindStringSubmatch(j.run("ask", ask+" -o job"))[1]
	j.heard = ""
	for i, holders := range rounds {
		replies := ""
		for _, name := range holders {
			reply := fmt.Sprintf("job/%s.%d", name, i)
			line := fmt.Sprintf("answer --code %s --keep job/kept --share job/%s.hss.age -i %[2]s.key -o %s job/request", j.code, name, reply)
			if key != "" {
				line += fmt.Sprintf(" %s/%s.hss.age", key, name)
			}
			if heard := regexp.MustCompile(`fingerprint is\s+(\S+)`).FindStringSubmatch(j.run(fmt.Sprint("answer", i+1), line)); heard != nil {
				j.heard = "--fingerprint " + heard[1]
			}
			replies += " " + reply
		}
		finish := "finish -o job/result "
		if strings.HasPrefix(ask, "check") { // which has no result but its receipt
			finish = "finish "
		}
		j.run(fmt.Sprint("finish", i+1), finish+j.heard+" job"+replies)
	}
	must(os.Stat(filepath.Join(j.dir, "job/receipt")))
}

// BenchmarkJointJobs reports each step's CPU time, with the program's start, and
// the most memory that any took. Linux counts this process's own in that.
func BenchmarkJointJobs(b *testing.B) {
	const open = "open -k open/key.public --purpose x file.age"
	for _, c := range []struct {
		name, ask, key string
		size           int64
		rounds         [][]string
	}{
		{"open", open, "open", 1 << 10, [][]string{threeHolders}},
		{"open-256MiB", open, "open", 256 << 20, [][]string{threeHolders}},
		{"check", "check -k sign/key.public", "sign", 0, [][]string{fiveHolders}},
		{"sign", "sign -k sign/key.public --purpose x policy.yaml", "sign", 0, [][]string{fiveHolders, {"ann", "bo", "cy"}}},
		{"new", "new --for open -p policy.yaml --no-dealer", "", 0, [][]string{fiveHolders, fiveHolders}},
		{"redeal", "redeal -k sign/key.public --purpose x -p policy.yaml --with ann,cy,di", "sign", 0, [][]string{threeHolders, fiveHolders}},
	} {
		b.Run(c.name, func(b *testing.B) {
			j := newJobBench(b)
			j.seal(c.size)
			for b.Loop() {
				j.job(c.ask, c.key, c.rounds...)
			}
			delete(j.cpu, "")
			for step, cpu := range j.cpu {
				b.ReportMetric(cpu.Seconds()*1000/float64(j.runs[step]), step+"-ms")
			}
			b.ReportMetric(float64(j.peak)/1024, "peak-MiB")
		})
	}
}
