.PHONY: build demo test test-race test-network test-faults lint bench profile release

build:
	go build -o bin/settle ./cmd/settle

demo: build
	bin/settle generate coloring --vertices 150 --edges 375 -o bin/demo.col
	bin/settle solve bin/demo.col --colors 3 -a genet --nodes 3 -o bin/demo.json
	bin/settle verify bin/demo.col bin/demo.json

# The command's profile would have every library compiled a second time.
test:
	go test -pgo=off ./...

# The packages that start goroutines. -short thins out the simulated property
# tests, which run on one.
test-race:
	go test -race -short . ./actors/... ./clusters/... ./protocol/... ./internal/service

# Ten times the schedules of faults that the tests try.
test-faults:
	go test -run EveryScheduleOfFaults -count=1 . -schedules 10000

test-network:
	go test -tags network -run Network -count=1 -pgo=off -p 1 -v ./clusters ./cmd/settle

lint:
	GOFLAGS=-pgo=off golangci-lint run --build-tags network
	go vet -pgo=off -tags network ./...
	for os in darwin windows; do GOOS=$$os go build -pgo=off -o /dev/null ./cmd/settle || exit; done

# settle beside the peers on PATH. BENCH picks rows by name, as in BENCH=sat.
bench: build
	go run ./cmd/settle/internal/bench -settle bin/settle -only '$(BENCH)'

# Archives in dist/. TARGETS picks some, as in TARGETS=linux/amd64.
release:
	go run ./cmd/settle/internal/release -out dist $(TARGETS)

# Renews the profile that the compiler optimises the command by.
profile:
	go test -trimpath -run '^$$' -bench Profile -benchtime 1x -cpuprofile cmd/settle/default.pgo .
	rm settle.test
