using System.Collections.Concurrent;
using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Coordination;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Tests;

public sealed class CoordinatorTests : TestKit
{
    private static readonly TrafficModel Model = ClassicNetworks.Braess();

    private readonly ManualTime _time = new();
    private readonly ConcurrentQueue<string> _notices = [];
    private readonly IActorRef _coordinator;
    private long _lastId;

    public CoordinatorTests()
        : base("akka.test.single-expect-default = 60s\nakka.loglevel = OFF")
    {
        var job = new JobSetup("id", "name", CreateTestProbe().Ref, null, _ => { }, _notices.Enqueue);
        _coordinator = Sys.ActorOf(Props.Create(() => new Coordinator(job, _time.Tuning)));
    }

    [Fact]
    public async Task A_node_with_more_threads_gets_more_and_none_gets_more_than_twice_its_threads()
    {
        TestProbe small = Join(threads: 1);
        TestProbe large = Join(threads: 3);
        for (int i = 0; i < 20; i++)
            Submit();
        Assert.Equal((2, 6), ((await SentToAsync(small)).Length, (await SentToAsync(large)).Length));
    }

    [Fact]
    public async Task A_task_missing_from_a_later_pong_is_lost_and_sent_again()
    {
        TestProbe node = Join();
        OpenTask lost = Submit();
        OpenTask held = Submit();
        Assert.Equal([lost.Id, held.Id], await SentToAsync(node));

        // This pong answers a ping from before the tasks were sent, and proves nothing.
        _coordinator.Tell(new Pong(1, "node", 1, []), node);
        Assert.Empty(await SentToAsync(node));

        await _time.PassAsync(_coordinator, 1);
        _coordinator.Tell(new Pong(2, "node", 1, [held.Id]), node);
        Assert.Equal([lost.Id], await SentToAsync(node));
    }

    [Fact]
    public async Task A_duplicate_reply_changes_nothing()
    {
        TestProbe node = Join();
        OpenTask task = Submit();
        _coordinator.Tell(new TaskDone(task.Id, [1]), node);
        _coordinator.Tell(new TaskDone(task.Id, [2]), node);
        _coordinator.Tell(new TaskFailed(task.Id, "late"), node);
        Assert.Equal([1], await task.Completion.Task);
        Assert.Equal(1, Assert.Single(await _coordinator.Ask<NodeShare[]>(new CloseJob())).Tasks);
    }

    [Fact]
    public async Task A_reply_from_an_earlier_round_is_not_taken_for_the_same_scenario_in_this_one()
    {
        TestProbe node = Join();
        OpenTask earlier = Submit(affinity: 7);
        _coordinator.Tell(new Withdraw(earlier.Id));
        OpenTask current = Submit(affinity: 7);
        _coordinator.Tell(new TaskDone(earlier.Id, [1]), node);
        _coordinator.Tell(new TaskDone(current.Id, [2]), node);
        Assert.Equal([2], await current.Completion.Task);
        Assert.Equal(earlier.Id, Assert.Single(await MessagesAsync<DropTask>(node)).Id);
    }

    [Fact]
    public async Task A_silent_node_loses_its_task_and_its_late_reply_still_counts()
    {
        TestProbe frozen = Join();
        OpenTask task = Submit();
        await _time.PassAsync(_coordinator, 4);
        TestProbe other = Join();
        Assert.Empty(await SentToAsync(other));

        await _time.PassAsync(_coordinator, 3);
        Assert.Equal([task.Id], await SentToAsync(other));

        _coordinator.Tell(new TaskDone(task.Id, [1]), frozen);
        Assert.Equal([1], await task.Completion.Task);
        Assert.Equal(task.Id, Assert.Single(await MessagesAsync<DropTask>(other)).Id);
    }

    [Fact]
    public async Task A_stragglers_task_is_run_again_on_an_idle_node()
    {
        TestProbe slow = Join();
        _coordinator.Tell(new TaskDone(Submit().Id, []), slow);
        OpenTask task = Submit();
        TestProbe idle = Join();
        await _time.PassAsync(_coordinator, 1);
        Assert.Empty(await SentToAsync(idle));

        await _time.PassAsync(_coordinator, 2);
        Assert.Equal([task.Id], await SentToAsync(idle));
        _coordinator.Tell(new TaskDone(task.Id, [1]), idle);
        Assert.Equal(task.Id, Assert.Single(await MessagesAsync<DropTask>(slow)).Id);
    }

    [Fact]
    public async Task A_scenario_stays_with_its_node_from_round_to_round()
    {
        TestProbe[] nodes = [Join(), Join()];
        var homes = new Dictionary<int, TestProbe>();
        foreach (
            int[] round in (int[][])
                [
                    [0, 1, 2, 3],
                    [3, 2, 1, 0],
                    [1, 3, 0, 2],
                ]
        )
        {
            Dictionary<long, int> scenarioOf = round.ToDictionary(scenario => Submit(scenario).Id);
            foreach (TestProbe node in nodes)
            {
                foreach (long id in await SentToAsync(node))
                {
                    homes.TryAdd(scenarioOf[id], node);
                    Assert.Same(homes[scenarioOf[id]], node);
                    Assert.True(scenarioOf.Remove(id));
                    _coordinator.Tell(new TaskDone(id, []), node);
                }
            }

            Assert.Empty(scenarioOf);
        }
    }

    [Fact]
    public async Task A_task_that_throws_is_tried_three_times_and_then_fails_with_its_cause()
    {
        TestProbe node = Join();
        OpenTask task = Submit();
        for (int attempt = 0; attempt < 3; attempt++)
        {
            Assert.Equal([task.Id], await SentToAsync(node));
            _coordinator.Tell(new TaskFailed(task.Id, "no luck"), node);
        }

        Assert.Contains(
            "failed 3 times, last on node node: no luck",
            (await Assert.ThrowsAsync<TaskFailedException>(() => task.Completion.Task)).Message
        );
        Assert.Empty(await SentToAsync(node));
    }

    [Fact]
    public async Task With_no_node_the_job_says_once_that_it_waits_and_goes_on_when_one_comes()
    {
        OpenTask task = Submit();
        await _time.PassAsync(_coordinator, 4);
        await _time.PassAsync(_coordinator, 4);
        Assert.StartsWith("waiting", Assert.Single(_notices));
        Assert.Equal([task.Id], await SentToAsync(Join()));
    }

    [Fact]
    public async Task A_silent_head_fails_open_and_later_tasks()
    {
        OpenTask task = Submit();
        await _time.PassAsync(_coordinator, 10);
        _coordinator.Tell(new NodeList([], IsCancelled: false));
        await _time.PassAsync(_coordinator, 10);
        Assert.False(task.Completion.Task.IsCompleted);
        await _time.PassAsync(_coordinator, 10);
        Assert.Contains(
            "the head has not answered",
            (await Assert.ThrowsAsync<ClusterException>(() => task.Completion.Task)).Message
        );
        await Assert.ThrowsAsync<ClusterException>(() => Submit().Completion.Task);
    }

    private TestProbe Join(int threads = 1)
    {
        TestProbe node = CreateTestProbe();
        _coordinator.Tell(new Pong(0, "node", threads, []), node);
        return node;
    }

    private OpenTask Submit(int? affinity = null)
    {
        var task = new OpenTask(++_lastId, new WorkItem(Model, "kind/1", [], affinity));
        _coordinator.Tell(task);
        return task;
    }

    private async Task<long[]> SentToAsync(TestProbe node) =>
        [.. (await MessagesAsync<RunTask>(node)).Select(task => task.Id)];

    // All that the coordinator has sent the node so far: it answers the second Identify after flushing its outbox.
    private async Task<List<T>> MessagesAsync<T>(TestProbe node)
    {
        await _coordinator.Ask<ActorIdentity>(new Identify(0));
        _coordinator.Tell(new Identify(0), node);
        var messages = new List<object>();
        while (await node.ExpectMsgAsync<object>() is not ActorIdentity and var message)
            messages.Add(message);
        return [.. messages.Cast<IWireMessage>().SelectMany(new FrameReader().Open).OfType<T>()];
    }
}
