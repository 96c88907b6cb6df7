using System.Collections.Concurrent;
using System.Net;
using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Serialization;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Tests;

public class WireTests
{
    [Fact]
    public async Task No_serializer_loads_a_type_that_a_message_names()
    {
        // Whatever tries to load this type asks for its assembly first.
        const string Canary = "Canary.Bird, NetResilienceCanary";
        var loads = new ConcurrentQueue<string>();
        Assembly? Watch(object? _, ResolveEventArgs request)
        {
            loads.Enqueue(request.Name);
            return null;
        }

        byte[] json = Encoding.UTF8.GetBytes($$"""{"$type":"{{Canary}}"}""");
        int Attempts(ActorSystem system, byte[] failure)
        {
            loads.Clear();
            for (int id = 0; id <= WireSerializer.Id; id = id == 200 ? WireSerializer.Id : id + 1)
            {
                foreach ((byte[] bytes, string manifest) in new[] { (json, ""), (json, Canary), (failure, "STF") })
                    Record.Exception(() => system.Serialization.Deserialize(bytes, id, manifest));
            }

            return loads.Count(name => name.Contains("Canary", StringComparison.Ordinal));
        }

        var loopback = new IPEndPoint(IPAddress.Loopback, 0);
        ActorSystem ours = new AkkaSettings(new ConnectionOptions()).StartMember(loopback, loopback, isHead: true);
        var stock = ActorSystem.Create(
            "stock",
            """
            akka { actor.provider = remote, loglevel = OFF }
            akka.remote.dot-netty.tcp { hostname = "127.0.0.1", port = 0 }
            """
        );
        AppDomain.CurrentDomain.AssemblyResolve += Watch;
        try
        {
            byte[] failure = stock.Serialization.Serialize(new Status.Failure(new InvalidOperationException()));
            Assert.NotEqual(0, Attempts(stock, failure));
            Assert.Equal(0, Attempts(ours, failure));
            Serializer ofExceptions = stock.Serialization.FindSerializerForType(typeof(Status.Failure));
            Assert.Throws<SerializationException>(() =>
                ours.Serialization.Deserialize(failure, ofExceptions.Identifier, "STF")
            );
        }
        finally
        {
            AppDomain.CurrentDomain.AssemblyResolve -= Watch;
            await Task.WhenAll(ours.Terminate(), stock.Terminate());
        }
    }

    [Fact]
    public void A_false_length_anywhere_in_a_message_takes_no_memory()
    {
        IWireMessage[] messages =
        [
            new RunTask(1, "hash", "kind/1", [1, 2, 3], 4),
            new Pong(1, "node", 2, [1, 2, 3]),
            new NodeList(["a", "b"], false),
            new MessageBatch([
                [1, 2],
                [3],
            ]),
            new StatusReply([new MemberInfo("a", "up", true, new NodeLoad())], [new JobInfo("i", "n", "h", 1, 2)]),
        ];
        int refused = 0;
        foreach (byte[] whole in messages.Select(WireSerializer.Encode))
        {
            Assert.Equal(whole, WireSerializer.Encode(WireSerializer.Decode(whole)));
            foreach (
                (int at, int claim) in from at in Enumerable.Range(0, whole.Length - 3)
                from claim in new[] { 200_000_000, -200_000_000, int.MaxValue }
                select (at, claim)
            )
            {
                byte[] bytes = [.. whole];
                BitConverter.GetBytes(claim).CopyTo(bytes, at);
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception? fault = Record.Exception(() => WireSerializer.Decode(bytes));
                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
                Assert.True(fault is null or SerializationException, fault?.ToString());
                refused += fault is null ? 0 : 1;
            }
        }

        Assert.True(refused > 100);
    }

    [Fact]
    public void A_message_with_a_fragment_missing_is_dropped_and_the_next_one_arrives()
    {
        byte[][] pieces = [.. WireSerializer.Encode(new TaskDone(7, new byte[30])).Chunk(20)];
        Fragment[] Split()
        {
            var id = Guid.NewGuid();
            return [.. pieces.Select((piece, index) => new Fragment(id, index, pieces.Length, piece))];
        }

        var reader = new FrameReader();
        Fragment[] torn = Split();
        Fragment[] headless = Split();
        Fragment[] whole = Split();
        Assert.Empty(new[] { torn[0], torn[2], torn[0], headless[1], headless[2] }.SelectMany(reader.Open).ToList());
        Assert.Equal(7, Assert.IsType<TaskDone>(Assert.Single(whole.SelectMany(reader.Open).ToList())).Id);
    }
}
