package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	httppprof "net/http/pprof"
	"runtime"
	"runtime/pprof"
	"runtime/trace"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/braid/braid/internal/atomicfile"
)

type profiles struct{ cpu, memory, trace, address string }

func (p *profiles) register(c *cobra.Command) {
	c.Flags().StringVar(&p.cpu, "cpuprofile", "", "write a CPU profile, labelled by phase and instance, to this file")
	c.Flags().StringVar(&p.memory, "memprofile", "", "write a profile of allocations to this file")
	c.Flags().StringVar(&p.trace, "trace", "", "write an execution trace to this file")
	c.Flags().StringVar(&p.address, "pprof", "", "serve live profiles on this port, on loopback unless a host is given")
}

// start begins the profiles that were asked for, and returns the function that ends them.
func (p *profiles) start(log io.Writer) (stop func() error, err error) {
	var stops []func() error
	stopAll := func() (err error) {
		for _, f := range stops {
			err = errors.Join(err, f())
		}
		return err
	}
	for _, profile := range []struct {
		path       string
		begin, end func(io.Writer) error
	}{
		{p.cpu, pprof.StartCPUProfile, func(io.Writer) error { pprof.StopCPUProfile(); return nil }},
		{p.trace, trace.Start, func(io.Writer) error { trace.Stop(); return nil }},
		{p.memory, func(io.Writer) error { return nil }, func(w io.Writer) error { runtime.GC(); return pprof.Lookup("allocs").WriteTo(w, 0) }},
	} {
		if profile.path == "" {
			continue
		}
		file, err := atomicfile.Create(profile.path)
		if err == nil {
			stops = append(stops, func() error { return errors.Join(profile.end(file), file.Close()) })
			err = profile.begin(file)
		}
		if err != nil {
			return nil, errors.Join(err, stopAll())
		}
	}
	if p.address != "" {
		server, err := serveProfiles(p.address, log)
		if err != nil {
			return nil, errors.Join(err, stopAll())
		}
		stops = append(stops, server.Close)
	}
	return stopAll, nil
}

// listenAddress puts a bare port on the loopback interface.
func listenAddress(address string) string {
	if port := strings.TrimPrefix(address, ":"); !strings.Contains(port, ":") {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}

func serveProfiles(address string, log io.Writer) (*http.Server, error) {
	listener, err := net.Listen("tcp", listenAddress(address))
	if err != nil {
		return nil, fmt.Errorf("--pprof: %w", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/debug/pprof/", httppprof.Index)
	mux.HandleFunc("/debug/pprof/cmdline", httppprof.Cmdline)
	mux.HandleFunc("/debug/pprof/profile", httppprof.Profile)
	mux.HandleFunc("/debug/pprof/symbol", httppprof.Symbol)
	mux.HandleFunc("/debug/pprof/trace", httppprof.Trace)
	server := &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	go server.Serve(listener)
	fmt.Fprintf(log, "profiles: http://%s/debug/pprof/\n", listener.Addr())
	return server, nil
}
