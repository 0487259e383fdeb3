// Routes a triangle of gates on a line, carries out a plan that rewrites Toffoli gates, and schedules
// that chip's crosstalk experiments.
//
//	buf generate && go run . 127.0.0.1:50051
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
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

func gate(name string, qubits ...uint32) *quell.Operation {
	return &quell.Operation{Qubits: qubits, Kind: &quell.Operation_Gate{Gate: &quell.Gate{Name: name}}}
}

func cx(control, target uint32) *quell.Operation {
	return gate("cx", control, target)
}

// toffolis computes an AND, turns it by a symbolic angle, uncomputes it and measures.
func toffolis() *quell.Circuit {
	toffoli := []*quell.Operation{
		gate("h", 2), cx(1, 2), gate("tdg", 2), cx(0, 2), gate("t", 2), cx(1, 2), gate("tdg", 2), cx(0, 2),
		gate("t", 1), gate("t", 2), gate("h", 2), cx(0, 1), gate("t", 0), gate("tdg", 1), cx(0, 1),
	}
	turn := gate("rz", 2)
	turn.GetGate().Parameters = []*quell.Parameter{{Kind: &quell.Parameter_Symbol{Symbol: "theta"}}}
	measure := &quell.Operation{Qubits: []uint32{2}, Clbits: []uint32{0}, Kind: &quell.Operation_Measure{Measure: &quell.Measure{}}}
	operations := slices.Concat(toffoli, []*quell.Operation{turn}, toffoli, []*quell.Operation{measure})
	return &quell.Circuit{QubitCount: 3, ClbitCount: 1, Operations: operations}
}

func formula(circuit *quell.Circuit, angle *quell.Angle) string {
	text := fmt.Sprint(angle.Constant)
	for _, term := range angle.Terms {
		symbol := circuit.Operations[term.Operation].GetGate().Parameters[term.Parameter].GetSymbol()
		text += fmt.Sprintf(" + %v * %s", term.Factor, symbol)
	}
	return text
}

// printProgram carries out a plan that has no swaps, and follows where its rewrites take the qubits.
func printProgram(circuit *quell.Circuit, plan *quell.Plan) error {
	sites := slices.Clone(plan.InitialLayout.Sites)
	for _, step := range plan.Steps {
		switch kind := step.Kind.(type) {
		case *quell.Step_Apply:
			fmt.Println(" ", circuit.Operations[kind.Apply.Operation], "on", step.Sites)
		case *quell.Step_Rewrite:
			for _, each := range kind.Rewrite.Gates {
				if each.Angle != nil {
					fmt.Printf("  %s(%s) %v\n", each.Name, formula(circuit, each.Angle), each.Sites)
				} else {
					fmt.Println(" ", each.Name, each.Sites)
				}
			}
			fmt.Printf("  gphase(%s)\n", formula(circuit, kind.Rewrite.GlobalPhase))
			for qubit, site := range sites {
				if i := slices.Index(step.Sites, site); i >= 0 {
					sites[qubit] = kind.Rewrite.ExitSites[i]
				}
			}
		default:
			return fmt.Errorf("this example does not carry out %T", kind)
		}
	}
	fmt.Println("ends as planned:", slices.Equal(sites, plan.FinalLayout.Sites))
	return nil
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

	toffolis := toffolis()
	options := &quell.RouteOptions{Rewrite: true}
	routed, err = quell.NewRoutingServiceClient(connection).
		Route(ctx, &quell.RouteRequest{Device: line(3), Circuit: toffolis, Options: options})
	if err != nil {
		return err
	}
	fmt.Println("search:", routed.Search)
	if err := printProgram(toffolis, routed.Plan); err != nil {
		return err
	}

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
