package clusters

import (
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are a node's figures for Prometheus.
type metrics struct {
	registry                                          *prometheus.Registry
	started, failed, sent, received, repairs, refused prometheus.Counter
}

func newMetrics(n *node) *metrics {
	registry := prometheus.NewRegistry()
	factory := promauto.With(registry)
	gauge := func(name, help string, read func() int64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Namespace: "settle", Name: name, Help: help}, func() float64 {
			n.mu.Lock()
			defer n.mu.Unlock()
			return float64(read())
		})
	}
	gauge("members", "Members that gossip knows, this node included.", func() int64 { return int64(len(n.view.Members)) })
	gauge("members_heard", "Members whose messages reach this node.", func() int64 { return int64(len(n.view.Hears)) })
	gauge("clients", "Connected clients.", func() int64 { return int64(len(n.sessions)) })
	gauge("jobs", "Running jobs.", func() int64 { return n.held.Jobs })
	gauge("workers", "Workers of the running jobs.", func() int64 { return n.held.Workers })
	gauge("labels", "Labels of the running jobs.", func() int64 { return n.held.Labels })
	gauge("problem_bytes", "Encoded size of the problems held.", func() int64 { return n.held.ProblemBytes })
	gauge("memory_bytes", "Memory set aside for the problems and jobs held.", func() int64 { return n.held.Memory })
	gauge("engines", "Detached jobs and trials that this node directs.", func() int64 { return int64(len(n.leased) + len(n.trials)) })

	counter := func(name, help string) prometheus.Counter {
		return factory.NewCounter(prometheus.CounterOpts{Namespace: "settle", Name: name + "_total", Help: help})
	}
	return &metrics{
		registry: registry,
		started:  counter("jobs_started", "Jobs started; each epoch of a run counts."),
		failed:   counter("jobs_refused", "Jobs refused as too large or invalid."),
		sent:     counter("sent_bytes", "Bytes of packets sent."),
		received: counter("received_bytes", "Bytes of packets received."),
		repairs:  counter("repairs", "Losses made good by sending again, in jobs that have ended."),
		refused:  counter("messages_refused", "Messages dropped as damaged, foreign or misaddressed."),
	}
}

// serveMonitor serves /metrics and /healthz, if the node file asks for them.
func (n *node) serveMonitor() error {
	if n.config.monitor == "" {
		return nil
	}
	host, port, _ := net.SplitHostPort(n.config.monitor) // checked when it was read
	ip, err := n.config.bind("monitor", host)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(ip.String(), port))
	if err != nil {
		return fmt.Errorf("monitor: %w", err)
	}
	n.metrics.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(n.metrics.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if err := n.health.check(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	server := &http.Server{Handler: mux, ReadHeaderTimeout: 5 * time.Second, IdleTimeout: 2 * time.Minute}
	go func() { _ = server.Serve(listener) }() // it returns when closed
	n.closers = append(n.closers, func() { server.Close() })
	return nil
}
