// Routes a triangle of gates on a line, and schedules that chip's crosstalk experiments.
//
//	buf generate && go run . 127.0.0.1:50051
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"

	quell "quell-example/gen/quell/v1"
)

func line(sites uint32) *quell.Device {
	chip := &quell.CouplingMap{SiteCount: sites}
	for site := uint32(1); site < sites; site++ {
		chip.Couplers = append(chip.Couplers, &quell.Coupler{First: site - 1, Second: site})
	}
	return &quell.Device{CouplingMap: chip}
}

func cx(control, target uint32) *quell.Operation {
	gate := &quell.Operation_Gate{Gate: &quell.Gate{Name: "cx"}}
	return &quell.Operation{Qubits: []uint32{control, target}, Kind: gate}
}

func run(address string) error {
	connection, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return err
	}
	defer connection.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if token := os.Getenv("QUELL_TOKEN"); token != "" {
		ctx = metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer "+token)
	}

	circuit := &quell.Circuit{QubitCount: 3, Operations: []*quell.Operation{cx(0, 1), cx(1, 2), cx(2, 0)}}
	routed, err := quell.NewRoutingServiceClient(connection).
		Route(ctx, &quell.RouteRequest{Device: line(6), Circuit: circuit})
	if err != nil {
		return err
	}
	fmt.Println("qubits start on sites", routed.Plan.InitialLayout.Sites)
	for _, step := range routed.Plan.Steps {
		fmt.Println(" ", step)
	}
	fmt.Printf("swaps: %d, loss: %.3f\n", routed.Estimate.Swaps, routed.Estimate.Loss.Total)

	schedule, err := quell.NewSchedulingServiceClient(connection).
		ScheduleExperiments(ctx, &quell.ScheduleExperimentsRequest{Device: line(6)})
	if err != nil {
		return err
	}
	fmt.Printf("batches: %d, proven optimal: %t\n", len(schedule.Batches), schedule.ProvenOptimal)
	return nil
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run . HOST:PORT")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
